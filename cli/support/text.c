#include "cli/support/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/buffer.h"
#include "analysis/base/memory.h"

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
