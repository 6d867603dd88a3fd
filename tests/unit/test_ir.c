#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <cmocka.h>

#include "analysis/ir/dump.h"
#include "analysis/ir/image.h"
#include "analysis/ir/inputs.h"
#include "analysis/ir/verify.h"
#include "tests/unit/ir_sample.h"

static IrBuilder sample(void) {
    IrBuilder builder;
    ir_builder_init(&builder);
    sample_build(&builder);
    return builder;
}

static Buffer sample_image(void) {
    IrBuilder builder = sample();
    IrUnit unit = ir_builder_finish(&builder);
    Buffer image = {0};
    ir_image_write(&unit, &image);
    ir_builder_free(&builder);
    return image;
}

static uint64_t finished_hash(IrBuilder *builder) {
    uint64_t hash = ir_builder_finish(builder).functions[0].hash;
    ir_builder_free(builder);
    return hash;
}

static void strings_are_shared(void **state) {
    (void)state;
    IrBuilder builder;
    ir_builder_init(&builder);
    assert_int_equal(ir_builder_string(&builder, "", 0), 0);
    IrString first[5000];
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < COUNT_OF(first); i++) {
            char text[16];
            snprintf(text, sizeof text, "%zu", i);
            IrString string = sample_string(&builder, text);
            assert_string_equal(builder.strings.at + string, text);
            assert_true(round == 0 || string == first[i]);
            first[i] = string;
        }
    }
    ir_builder_free(&builder);
}

static void an_image_reads_back_in_place(void **state) {
    (void)state;
    Buffer image = sample_image(), again = {0}, text = {0};
    IrUnit unit;
    assert_null(ir_image_read(image.bytes, image.size, &unit));
    assert_true(unit.strings > image.bytes && unit.strings < image.bytes + image.size);
    ir_image_write(&unit, &again);
    assert_int_equal(again.size, image.size);
    assert_memory_equal(again.bytes, image.bytes, image.size);
    ir_dump_unit(&unit, &text);
    assert_non_null(strstr(text.bytes, "r4 = load r0+8 ; p"));
    buffer_free(&image);
    buffer_free(&again);
    buffer_free(&text);
}

static void every_flipped_bit_is_refused(void **state) {
    (void)state;
    Buffer image = sample_image();
    IrUnit unit;
    for (size_t bit = 0; bit < image.size * 8; bit++) {
        image.bytes[bit / 8] ^= 1 << bit % 8;
        assert_non_null(ir_image_read(image.bytes, image.size, &unit));
        image.bytes[bit / 8] ^= 1 << bit % 8;
    }
    buffer_free(&image);
}

static void a_refusal_names_its_cause(void **state) {
    (void)state;
    Buffer image = sample_image();
    size_t size = image.size;
    IrUnit unit;
    for (size_t cut = 8; cut < size; cut++) {
        assert_string_equal(ir_image_read(image.bytes, cut, &unit), "the IR is cut short");
        assert_int_equal(ir_image_size(image.bytes, cut), 0);
    }
    assert_string_equal(ir_image_read("int main;", 9, &unit), "not a capstate IR file");
    assert_string_equal(ir_image_read("", 0, &unit), "not a capstate IR file");
    buffer_puts(&image, "more");
    assert_int_equal(ir_image_size(image.bytes, image.size), size);
    assert_non_null(strstr(ir_image_read(image.bytes, image.size, &unit), "follows its end"));
    image.bytes[8]++;
    assert_non_null(strstr(ir_image_read(image.bytes, size, &unit), "another version"));
    buffer_free(&image);
}

// The view sees the damage, which is done after the hashes have been computed.
#define ASSERT_INVALID(damage, record)                                                                       \
    do {                                                                                                     \
        IrBuilder b = sample();                                                                              \
        IrUnit unit = ir_builder_finish(&b);                                                                 \
        damage;                                                                                              \
        assert_invalid(&unit, record);                                                                       \
        ir_builder_free(&b);                                                                                 \
    } while (0)

// With a true checksum, so that only validation can refuse it.
static void assert_invalid(const IrUnit *unit, const char *record) {
    Buffer image = {0};
    ir_image_write(unit, &image);
    IrUnit read;
    const char *fault = ir_image_read(image.bytes, image.size, &read);
    assert_non_null(fault);
    assert_non_null(strstr(fault, record));
    buffer_free(&image);
}

static void damaged_tables_are_refused(void **state) {
    (void)state;
    ASSERT_INVALID(unit.decls_count = 0, "first entry");
    ASSERT_INVALID(b.strings.at[b.strings.count - 1] = 'x', "string");
    ASSERT_INVALID(b.spans.at[1].file = b.strings.count, "span");
    ASSERT_INVALID(b.members.at[2].type = b.types.count, "member");
    ASSERT_INVALID(b.types.at[SAMPLE_TYPEDEF].target = SAMPLE_TYPEDEF, "type");
    ASSERT_INVALID(b.members.at[1].type = SAMPLE_NODE, "type");
    ASSERT_INVALID(b.types.at[SAMPLE_POINTER].target = SAMPLE_POINTER, "pointer");
    ASSERT_INVALID(b.types.at[SAMPLE_NODE].members.count = UINT32_MAX, "type");
    ASSERT_INVALID(b.annotations.at[0].span = 2, "annotation");
    ASSERT_INVALID(b.decls.at[1].kind = IR_DECL_FUNCTION, "declaration");
    ASSERT_INVALID(b.constants.at[0].name = UINT32_MAX, "constant");
    ASSERT_INVALID(b.initials.at[0].value.kind = IR_REGISTER, "initial");
    ASSERT_INVALID(b.symbols.at[SAMPLE_GLOBAL].initials.first = 1, "symbol");
    ASSERT_INVALID(b.facts.at[0].symbol = 0, "fact");
    ASSERT_INVALID(b.ignores.at[0].span = 2, "ignore");
}

static void damaged_code_is_refused(void **state) {
    (void)state;
    ASSERT_INVALID(b.functions.at[0].registers = 5, "function");
    ASSERT_INVALID(b.functions.at[0].registers = INT32_MAX, "function");
    ASSERT_INVALID(b.functions.at[0].variables = 1, "function");
    ASSERT_INVALID(b.functions.at[0].instrs.count--, "function");
    ASSERT_INVALID(b.instrs.at[0].number = 3, "function");
    ASSERT_INVALID(b.instrs.at[0].a.value = 0, "function");
    ASSERT_INVALID(b.instrs.at[1].dst = IR_NO_REG, "function");
    ASSERT_INVALID(b.instrs.at[2].op = IR_STOP, "function");
    ASSERT_INVALID(b.instrs.at[4].number = SAMPLE_CALLBACK, "function");
    ASSERT_INVALID(b.instrs.at[6].number = 64, "function");
    ASSERT_INVALID(b.instrs.at[7].detail = IR_BITS + 1, "function");
    ASSERT_INVALID(b.instrs.at[8].op = IR_JUMP, "function");
    ASSERT_INVALID(b.edges.at[0].block = 6, "function");
    ASSERT_INVALID(b.args.at[1].value.value = -1, "function");
    ASSERT_INVALID(b.calls.at[0].fixed = 2, "function");
    ASSERT_INVALID(b.calls.at[2].decl = SAMPLE_GUARD, "function");
}

static void a_hash_ignores_spans_and_indexes(void **state) {
    (void)state;
    IrBuilder plain = sample(), moved;
    ir_builder_init(&moved);
    sample_string(&moved, "this moves every other string");
    sample_build(&moved);
    moved.spans.at[1].line = 99;
    assert_int_equal(finished_hash(&plain), finished_hash(&moved));
}

#define ASSERT_CHANGES_HASH(edit)                                                                            \
    do {                                                                                                     \
        IrBuilder plain = sample(), b = sample();                                                            \
        edit;                                                                                                \
        assert_int_not_equal(finished_hash(&plain), finished_hash(&b));                                      \
    } while (0)

static void a_hash_covers_what_the_solver_sees(void **state) {
    (void)state;
    ASSERT_CHANGES_HASH(b.instrs.at[7].b.value++);
    ASSERT_CHANGES_HASH(b.instrs.at[10].extent++);
    ASSERT_CHANGES_HASH(b.instrs.at[5].text = sample_string(&b, "q"));
    ASSERT_CHANGES_HASH(b.edges.at[2].high++);
    ASSERT_CHANGES_HASH(b.args.at[1].extent++);
    ASSERT_CHANGES_HASH(b.members.at[1].offset = 12);
    ASSERT_CHANGES_HASH(b.symbols.at[SAMPLE_FREE].flags |= IR_SYMBOL_NORETURN);
    ASSERT_CHANGES_HASH(b.annotations.at[0].text = sample_string(&b, "SCOPED(p)"));
}

static void inputs_read_back_and_show_a_cut(void **state) {
    (void)state;
    Buffer list = {0};
    ir_inputs_add(&list, (IrInput){IR_INPUT_FILE, 0x1122334455667700, "/a.c"});
    size_t first_size = list.size;
    ir_inputs_add(&list, (IrInput){IR_INPUT_NO_FILE, 0, "/a.h"});
    for (size_t size = first_size; size <= list.size; size++) {
        const char *cursor = list.bytes, *end = list.bytes + size;
        IrInput input;
        assert_true(ir_inputs_next(&cursor, end, &input));
        assert_int_equal(input.hash, 0x1122334455667700);
        assert_string_equal(input.path, "/a.c");
        assert_int_equal(ir_inputs_next(&cursor, end, &input), size == list.size);
        assert_int_equal(cursor == end, size == first_size || size == list.size);
    }
    buffer_free(&list);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strings_are_shared),
        cmocka_unit_test(an_image_reads_back_in_place),
        cmocka_unit_test(every_flipped_bit_is_refused),
        cmocka_unit_test(a_refusal_names_its_cause),
        cmocka_unit_test(damaged_tables_are_refused),
        cmocka_unit_test(damaged_code_is_refused),
        cmocka_unit_test(a_hash_ignores_spans_and_indexes),
        cmocka_unit_test(a_hash_covers_what_the_solver_sees),
        cmocka_unit_test(inputs_read_back_and_show_a_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
