#include <pthread.h>
#include <setjmp.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "analysis/base/buffer.h"
#include "analysis/base/hash.h"
#include "analysis/base/intern.h"
#include "analysis/base/memory.h"
#include "analysis/base/rule.h"

enum {
    THREADS = 4,
    ITEMS = 20000
};

static void arena_blocks_are_zeroed_aligned_and_apart(void **state) {
    (void)state;
    static const size_t sizes[] = {0, 1, 7, 500, 16, 1 << 20, 3, 70000, 0, 33};
    Arena arena = {0};
    unsigned char *blocks[COUNT_OF(sizes)];
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        blocks[i] = arena_alloc(&arena, sizes[i]);
        assert_non_null(blocks[i]);
        assert_int_equal((uintptr_t)blocks[i] % alignof(max_align_t), 0);
        for (size_t k = 0; k < sizes[i]; k++)
            blocks[i][k] += i + 1;
    }
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        for (size_t k = 0; k < sizes[i]; k++)
            assert_int_equal(blocks[i][k], i + 1);
    arena_free(&arena);
    assert_null(arena.chunks);
}

static void arena_texts_are_whole_and_ended(void **state) {
    (void)state;
    Arena arena = {0};
    assert_string_equal(arena_string(&arena, "stream", 3), "str");
    assert_string_equal(arena_string(&arena, NULL, 0), "");
    assert_non_null(arena_copy(&arena, NULL, 0));
    assert_int_equal(strlen(arena_format(&arena, "%100000d", 1)), 100000);
    arena_free(&arena);
}

static void a_vector_keeps_its_items_as_it_grows(void **state) {
    (void)state;
    VEC(uint32_t) numbers = {0};
    for (uint32_t i = 0; i < ITEMS; i++)
        VEC_PUSH(numbers, i);
    VEC_RESERVE(numbers, 10 * ITEMS);
    assert_true(numbers.count == ITEMS && numbers.room >= 10 * ITEMS);
    for (uint32_t i = 0; i < ITEMS; i++)
        assert_int_equal(numbers.at[i], i);
    free(numbers.at);
}

static void a_buffer_takes_any_bytes_and_stays_ended(void **state) {
    (void)state;
    Buffer buffer = {0};
    assert_string_equal(buffer_text(&buffer), "");
    buffer_append(&buffer, NULL, 0);
    buffer_append(&buffer, "a\0b", 3);
    buffer_puts(&buffer, "c");
    buffer_format(&buffer, "%d", 42);
    assert_int_equal(buffer.size, 6);
    assert_memory_equal(buffer.bytes, "a\0bc42", 7);
    buffer_format(&buffer, "%5000d", 1);
    assert_string_equal(buffer.bytes + 5004, " 1");
    buffer_free(&buffer);
    assert_int_equal(buffer.size, 0);
}

static void *intern_numbers(void *results) {
    const void **copies = results;
    for (uint32_t i = 0; i < ITEMS; i++)
        copies[i] = intern_bytes(&i, sizeof i);
    return NULL;
}

static void threads_intern_equal_bytes_to_one_copy(void **state) {
    (void)state;
    static const void *copies[THREADS][ITEMS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, intern_numbers, copies[i]), 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (uint32_t i = 0; i < ITEMS; i++)
        assert_memory_equal(copies[0][i], &i, sizeof i);
    for (int i = 1; i < THREADS; i++)
        assert_memory_equal(copies[i], copies[0], sizeof copies[0]);
}

static void an_atom_is_its_text_and_its_length(void **state) {
    (void)state;
    assert_ptr_equal(atom_of("free"), intern_bytes("freed", 4));
    assert_ptr_not_equal(atom_of("free"), intern_bytes("free", 5));
    assert_string_equal(atom_of(""), "");
}

static void hashes_depend_on_content_seed_and_order(void **state) {
    (void)state;
    assert_int_equal(hash_text(1, "free"), hash_bytes(1, "freed", 4));
    assert_int_equal(hash_text(1, NULL), hash_text(1, ""));
    assert_int_not_equal(hash_text(1, "free"), hash_text(2, "free"));
    assert_int_not_equal(hash_mix(hash_mix(0, 1), 2), hash_mix(hash_mix(0, 2), 1));
    assert_int_not_equal(hash_mix(0, 0), hash_mix(hash_mix(0, 0), 0));
}

static void each_rule_is_found_by_its_name(void **state) {
    (void)state;
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        assert_int_equal(rule_named(rule_name(rule)), rule);
    assert_string_equal(rule_name(RULE_UNPROVEN), "unproven");
    assert_int_equal(rule_named("leaks"), RULE_COUNT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arena_blocks_are_zeroed_aligned_and_apart),
        cmocka_unit_test(arena_texts_are_whole_and_ended),
        cmocka_unit_test(a_vector_keeps_its_items_as_it_grows),
        cmocka_unit_test(a_buffer_takes_any_bytes_and_stays_ended),
        cmocka_unit_test(threads_intern_equal_bytes_to_one_copy),
        cmocka_unit_test(an_atom_is_its_text_and_its_length),
        cmocka_unit_test(hashes_depend_on_content_seed_and_order),
        cmocka_unit_test(each_rule_is_found_by_its_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
