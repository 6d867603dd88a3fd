// A path keeps what it knows: of a constant address, of a sum of sizes, and of a size that only grows.
#include <stdlib.h>

static char *empty = "";
char *expand(void);
int more(void);

void placeholder_is_spared(int wanted) {
    char *text = wanted ? malloc(8) : empty;
    if (text != empty)
        free(text);
}

void placeholder_is_freed(void) {
    char *text = empty;
    if (text == empty)
        free(text); // expect: invalid-kill
}

void sum_with_one_more(size_t first, size_t second) {
    size_t size = first + 1 + second;
    char *buffer = malloc(size);
    if (size)
        free(buffer);
}

void plain_sum(size_t first, size_t second) {
    size_t size = first + second;
    char *buffer = malloc(size); // expect: leak
    if (size)
        free(buffer);
}

char *size_only_grows(void) {
    char *buffer = NULL;
    int size = 0;
    while (more()) {
        if (size == 0)
            buffer = malloc(size = 64);
        if (more())
            size += 64;
    }
    return buffer;
}

char *size_also_shrinks(void) {
    char *buffer = NULL;
    int size = 0;
    while (more()) {
        if (size == 0)
            buffer = malloc(size = 64); // expect: leak
        if (more())
            size -= 64;
    }
    return buffer;
}

static int *slot_of(int *slots, int index) {
    return index < 0 ? NULL : &slots[index];
}

void an_element_is_not_null(int *slots, int index) {
    char *text = malloc(8);
    if (index < 0 || slot_of(slots, index))
        free(text);
}

void a_miss_is_null(int *slots, int index) {
    char *text = malloc(8); // expect: leak
    if (slot_of(slots, index))
        free(text);
}
