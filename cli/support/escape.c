#include "cli/support/escape.h"

#include <locale.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>
#include <wchar.h>

uint32_t escape_decode(const char **text, const char *end) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    uint32_t lead = bytes[0];
    if (lead < 0xc2 || lead > 0xf4)
        return lead;
    int more = 1 + (lead >= 0xe0) + (lead >= 0xf0);
    if (end - *text < more)
        return lead;
    uint32_t code = lead & (0x3fU >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return lead;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    if (code < smallest[more] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
        return lead;
    *text += more;
    return code;
}

static void put_utf8(Buffer *out, uint32_t code) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    unsigned char bytes[4];
    for (int i = more; i > 0; i--, code >>= 6)
        bytes[i] = 0x80 | (code & 0x3f);
    bytes[0] = leads[more] | code;
    buffer_append(out, bytes, more + 1);
}

static bool is_harmful(uint32_t code) {
    bool is_control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    bool reorders = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return is_control || reorders || code == 0xfffe || code == 0xffff;
}

static locale_t utf8_locale;

static void load_locale(void) {
    utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
}

// Not by the user's locale, so that the output is the same everywhere.
static uint32_t width_of(uint32_t code) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (code < 0x300)
        return 1;
    pthread_once(&once, load_locale);
    locale_t users = uselocale(utf8_locale);
    int width = wcwidth((wchar_t)code);
    uselocale(users);
    return width < 0 ? 1 : width;
}

uint32_t escape_character(Buffer *out, uint32_t code) {
    if (is_harmful(code)) {
        buffer_format(out, "<U+%04X>", code);
        return strlen("<U+0000>");
    }
    put_utf8(out, code);
    return width_of(code);
}

void escape_terminal(Buffer *out, const char *text) {
    for (const char *end = text + strlen(text); text < end;)
        escape_character(out, escape_decode(&text, end));
}

void escape_utf8(Buffer *out, const char *text, size_t size) {
    for (const char *end = text + size; text < end;)
        put_utf8(out, escape_decode(&text, end));
}

static const char *entity_of(uint32_t code) {
    switch (code) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    case '\t':
        return "\t";
    default:
        return NULL;
    }
}

void escape_html_bytes(Buffer *out, const char *text, size_t size) {
    for (const char *end = text + size; text < end;) {
        uint32_t code = escape_decode(&text, end);
        const char *entity = entity_of(code);
        if (entity)
            buffer_puts(out, entity);
        else if (is_harmful(code))
            buffer_format(out, "&lt;U+%04X&gt;", code);
        else
            put_utf8(out, code);
    }
}

void escape_html(Buffer *out, const char *text) {
    escape_html_bytes(out, text, strlen(text));
}

void escape_dot(Buffer *out, const char *text) {
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t code = escape_decode(&text, end);
        if (code == '"' || code == '\\')
            buffer_puts(out, "\\");
        if (code == '&') // Graphviz reads entities in plain labels too
            buffer_puts(out, "&amp;");
        else
            escape_character(out, code);
    }
}

void escape_uri(Buffer *out, const char *path) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~/";
    for (; *path; path++) {
        if (strchr(plain, *path))
            buffer_append(out, path, 1);
        else
            buffer_format(out, "%%%02X", (unsigned char)*path);
    }
}
