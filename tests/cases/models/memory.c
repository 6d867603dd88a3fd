// The allocator, mappings, and the functions that move memory and text.
#define _GNU_SOURCE
#include <alloca.h>
#include <ctype.h>
#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

struct pair { char *key, *value; };

size_t reading_hides_no_leak(const char *text) {
    char *copy = strdup(text); // expect: leak
    if (!copy)
        return 0;
    strcat(copy, "");
    strtok(copy, " ");
    return strlen(copy) + (size_t)atoi(copy);
}

void aligned_block_only_on_success(size_t size) {
    void *block;
    if (posix_memalign(&block, 64, size) != 0)
        return;
    free(block);
}

int aligned_block_is_owed(size_t size) {
    void *block;
    return posix_memalign(&block, 64, size); // expect: leak
}

void failed_reallocarray_keeps_the_block(size_t count) {
    int *items = malloc(sizeof *items);
    int *more = reallocarray(items, count + 1, sizeof *items);
    free(more ? more : items);
}

void realloc_moves_the_members(const char *key) {
    struct pair *p = calloc(1, sizeof *p);
    if (!p)
        return;
    p->key = strdup(key);
    struct pair *grown = realloc(p, 2 * sizeof *p);
    if (grown)
        p = grown;
    free(p->key);
    free(p);
}

void memcpy_copies_the_members(struct pair *from) {
    struct pair copy;
    memcpy(&copy, from, sizeof copy);
    free(copy.key);
    free(from->key); // expect: double-kill
}

void memset_clears_the_members(struct pair *p) {
    free(p->key);
    memset(p, 0, sizeof *p);
    free(p->key);
}

void memset_loses_the_members(const char *key) {
    struct pair p;
    p.key = strdup(key); // expect: leak
    memset(&p, 0, sizeof p);
}

char *strcpy_returns_its_target(const char *text) {
    char *copy = malloc(strlen(text) + 1);
    return copy ? strcpy(copy, text) : NULL;
}

char strchr_points_into_the_text(char *text) {
    char *dot = strchr(text, '.');
    free(text);
    return dot ? dot[1] : 0; // expect: use-after-kill
}

char the_end_of_a_number_too(char *text) {
    char *end;
    strtol(text, &end, 10);
    free(text);
    return *end; // expect: use-after-kill
}

void strsep_moves_only_its_cursor(const char *text) {
    char *copy = strdup(text), *cursor = copy;
    while (strsep(&cursor, ","))
        continue;
    free(copy);
}

char a_later_token_too(char *text) {
    char *rest;
    strtok_r(text, " ", &rest);
    char *second = strtok_r(NULL, " ", &rest);
    free(text);
    return second ? *second : 0; // expect: use-after-kill
}

char *dirname_gives_the_copy_back(const char *path) { return dirname(strdup(path)); }

int errno_changes_with_each_call(char *text) {
    errno = 0;
    long value = strtol(text, NULL, 10);
    if (errno)
        free(text);
    return value && isalpha((unsigned char)text[0]); // expect: use-after-kill
}

void static_results_are_not_freed(time_t now) {
    free(getenv("HOME")); // expect: invalid-kill
    free(strerror(1)); // expect: invalid-kill
    free(localtime(&now)); // expect: invalid-kill
}

char *alloca_ends_with_the_function(size_t size) {
    char *scratch = alloca(size);
    return scratch; // expect: escape
}

void builtin_spellings(void) {
    char *p = __builtin_malloc(1);
    __builtin_free(p);
    free(p); // expect: double-kill
}

int a_mapping_is_owed(int fd) {
    char *map = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE, fd, 0); // expect: leak
    return map == MAP_FAILED ? -1 : map[0];
}

void a_fixed_mapping_is_not(char *reserved, int fd) {
    mmap(reserved, 4096, PROT_READ, MAP_PRIVATE | MAP_FIXED, fd, 0);
}

void a_mapping_is_not_freed(int fd) {
    char *map = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE, fd, 0);
    if (map != MAP_FAILED)
        free(map); // expect: invalid-kill
}

void failed_mremap_keeps_the_mapping(int fd) {
    char *map = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE, fd, 0);
    if (map == MAP_FAILED)
        return;
    char *grown = mremap(map, 4096, 8192, MREMAP_MAYMOVE);
    if (grown == MAP_FAILED)
        munmap(map, 4096);
    else
        munmap(grown, 8192);
}

static int by_value(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int sorting_hides_no_leak(size_t count) {
    int *items = calloc(count, sizeof *items); // expect: leak
    if (!items)
        return 0;
    qsort(items, count, sizeof *items, by_value);
    return items[0];
}
