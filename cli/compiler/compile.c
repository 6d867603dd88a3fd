#include "cli/compiler/compile.h"

#include <stdlib.h>
#include <string.h>

static int compare_compiles(const void *left, const void *right) {
    const Compile *a = left, *b = right;
    int order = strcmp(a->source, b->source);
    if (!order)
        order = words_compare(a->flags, b->flags);
    return order ? order : strcmp(a->directory, b->directory);
}

static WordList unite(WordList a, WordList b) {
    Words both = {0};
    words_add_all(&both, a);
    words_add_all(&both, b);
    words_sort(&both);
    return words_finish(&both);
}

void compiles_sort(Compiles *compiles) {
    if (!compiles->count)
        return;
    qsort(compiles->at, compiles->count, sizeof *compiles->at, compare_compiles);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < compiles->count; i++) {
        Compile *last = &compiles->at[kept - 1];
        if (compare_compiles(last, &compiles->at[i]) != 0)
            compiles->at[kept++] = compiles->at[i];
        else
            last->ignored = unite(last->ignored, compiles->at[i].ignored);
    }
    compiles->count = kept;
}

const Compile *compiles_find(const Compiles *compiles, Atom source) {
    uint32_t low = 0, high = compiles->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (strcmp(compiles->at[middle].source, source) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low < compiles->count && compiles->at[low].source == source ? &compiles->at[low] : NULL;
}

// A packed list is a run of strings, each with a tag before it and a NUL after it: for each compile
// 'S' and the source, 'D' and the directory, and 'F' before each flag.
static void pack_string(Buffer *out, char tag, const char *text) {
    buffer_append(out, &tag, 1);
    buffer_append(out, text, strlen(text) + 1);
}

void compiles_pack(const Compiles *compiles, Buffer *out) {
    for (uint32_t i = 0; i < compiles->count; i++) {
        pack_string(out, 'S', compiles->at[i].source);
        pack_string(out, 'D', compiles->at[i].directory);
        for (WordList flag = compiles->at[i].flags; *flag; flag++)
            pack_string(out, 'F', *flag);
    }
}

static Atom unpack_string(const char **at, const char *end, char tag) {
    if (*at >= end || **at != tag)
        return NULL;
    Atom text = atom_of(*at + 1);
    *at += strlen(*at) + 1;
    return text;
}

bool compiles_unpack(const Buffer *packed, Compiles *compiles) {
    const char *at = buffer_text(packed), *end = at + packed->size;
    uint32_t earlier = compiles->count;
    while (at < end) {
        Atom source = unpack_string(&at, end, 'S'), directory = unpack_string(&at, end, 'D');
        if (!source || !directory) {
            compiles->count = earlier;
            return false;
        }
        Words flags = {0};
        for (Atom flag; (flag = unpack_string(&at, end, 'F'));)
            VEC_PUSH(flags, flag);
        VEC_PUSH(*compiles, (Compile){source, directory, words_finish(&flags), NULL});
    }
    return true;
}
