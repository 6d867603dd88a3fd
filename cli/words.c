#include "cli/words.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/buffer.h"

Atom text_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = memory_zeroed(size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    Atom atom = atom_of(text);
    free(text);
    return atom;
}

bool text_starts(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends(const char *text, const char *suffix) {
    size_t length = strlen(text), wanted = strlen(suffix);
    return length >= wanted && strcmp(text + length - wanted, suffix) == 0;
}

bool text_is_among(const char *text, const char *const *list) {
    for (; *list; list++) {
        const char *item = *list, *rest = text;
        while (*item && *item == *rest && *item != '*')
            item++, rest++;
        if (*item == '*' || (!*item && !*rest))
            return true;
    }
    return false;
}

bool text_is_plain(const char *text) {
    while (isalnum((unsigned char)*text) || (*text && strchr("_-.+", *text)))
        text++;
    return !*text;
}

Atom text_count(uint32_t count, const char *noun) {
    return text_format("%u %s%s", count, noun, count == 1 ? "" : "s");
}

Atom text_for_shell(const char *text) {
    if (*text && !strpbrk(text, " \t\n\"'\\$`&|;<>()*?[]{}#!"))
        return atom_of(text);
    Buffer quoted = {0};
    for (; *text; text++) {
        if (*text == '\'')
            buffer_puts(&quoted, "'\\''");
        else
            buffer_append(&quoted, text, 1);
    }
    Atom atom = text_format("'%s'", buffer_text(&quoted));
    buffer_free(&quoted);
    return atom;
}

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

bool atoms_add(AtomSet *set, Atom atom) {
    if (atoms_have(set, atom))
        return false;
    names_put(set, atom, strlen(atom), 1);
    return true;
}

bool atoms_have(const AtomSet *set, const char *text) {
    return set->count && names_get(set, text, strlen(text));
}
