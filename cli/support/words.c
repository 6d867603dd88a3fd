#include "cli/support/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/buffer.h"

void words_add(Words *words, const char *word) {
    VEC_PUSH(*words, atom_of(word));
}

void words_add_all(Words *words, const char *const *list) {
    for (; list && *list; list++)
        words_add(words, *list);
}

static const char *read_word(const char *text, Buffer *word) {
    char quote = '\0';
    for (; *text && (quote || !isspace((unsigned char)*text)); text++) {
        if (*text == '\\' && text[1] && quote != '\'')
            buffer_append(word, ++text, 1);
        else if (*text == quote)
            quote = '\0';
        else if (!quote && (*text == '"' || *text == '\''))
            quote = *text;
        else
            buffer_append(word, text, 1);
    }
    return text;
}

void words_add_split(Words *words, const char *text) {
    while (*text) {
        if (isspace((unsigned char)*text)) {
            text++;
            continue;
        }
        Buffer word = {0};
        text = read_word(text, &word);
        words_add(words, buffer_text(&word));
        buffer_free(&word);
    }
}

WordList words_finish(Words *words) {
    VEC_PUSH(*words, NULL);
    WordList list = intern_bytes(words->at, words->count * sizeof *words->at);
    free(words->at);
    *words = (Words){0};
    return list;
}

int words_compare(WordList a, WordList b) {
    while (*a && *a == *b)
        a++, b++;
    return *a && *b ? strcmp(*a, *b) : (*a != NULL) - (*b != NULL);
}

static int compare_words(const void *a, const void *b) {
    return strcmp(*(const Atom *)a, *(const Atom *)b);
}

void words_sort(Words *words) {
    if (!words->count)
        return;
    qsort(words->at, words->count, sizeof *words->at, compare_words);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < words->count; i++)
        if (words->at[i] != words->at[kept - 1])
            words->at[kept++] = words->at[i];
    words->count = kept;
}

bool words_have(const Words *words, Atom word) {
    for (uint32_t i = 0; i < words->count; i++)
        if (words->at[i] == word)
            return true;
    return false;
}
