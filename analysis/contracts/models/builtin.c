#include "analysis/contracts/models/builtin.h"

#include <pthread.h>
#include <string.h>

#include "analysis/base/names.h"
#include "analysis/contracts/syntax/parser.h"

// From annotations/embed.cmake: one entry on each line, with no comments.
extern const char builtin_text[];
extern const unsigned long long builtin_digest;

enum {
    LONGEST_NAME = 96
};

static struct {
    NameTable functions; // to 1 + the offset of the entry
    NameTable releasers;
    VEC(Entry) types;
    Arena arena;
} catalog;
static pthread_once_t catalog_ready = PTHREAD_ONCE_INIT;

static const char *line_end(const char *line) {
    return strchr(line, '\n');
}

static bool is_type(const char *line) {
    return strncmp(line, "type ", 5) == 0;
}

static bool parse_line(const char *line, Arena *arena, Entry *entry) {
    Parser parser;
    parser_start(&parser, line, (size_t)(line_end(line) - line), arena);
    if (!parser_entry(&parser, entry))
        return false;
    entry->order = (uint32_t)(line - builtin_text);
    return true;
}

// Takes "a, b, c", up to a parenthesis.
static void index_names(NameTable *table, const char *text, uint32_t value) {
    for (;; text += 2) {
        const char *name = text;
        while (*text != ',' && *text != '(' && *text != ')' && *text != '\n')
            text++;
        names_put(table, name, (size_t)(text - name), value);
        if (*text != ',')
            return;
    }
}

static void build_catalog(void) {
    for (const char *line = builtin_text; *line; line = line_end(line) + 1) {
        Entry entry;
        if (*line != '\n' && !is_type(line))
            index_names(&catalog.functions, line, (uint32_t)(line - builtin_text) + 1);
        else if (parse_line(line, &catalog.arena, &entry))
            VEC_PUSH(catalog.types, entry);
    }
    for (const char *text = builtin_text; (text = strstr(text, "KILLED_BY("));) {
        text = strchr(text, ',') + 2;
        index_names(&catalog.releasers, text, 1);
    }
}

static void prepare(void) {
    pthread_once(&catalog_ready, build_catalog);
}

static bool drop(char *name, const char *part, bool at_end) {
    size_t length = strlen(name);
    size_t size = strlen(part);
    if (length <= size || memcmp(at_end ? name + length - size : name, part, size) != 0)
        return false;
    memmove(name, at_end ? name : name + size, length - size);
    name[length - size] = '\0';
    return true;
}

// Takes one step from an alias towards the name that it stands for.
static bool simplify(char *name, bool *has_more_arguments) {
    if (drop(name, "__builtin_", false) || drop(name, "__isoc99_", false) || drop(name, "__isoc23_", false))
        return true;
    if (strncmp(name, "__", 2) == 0 && drop(name, "_chk", true)) {
        *has_more_arguments = true;
        return drop(name, "__", false);
    }
    if (drop(name, "64_r", true)) {
        memcpy(name + strlen(name), "_r", sizeof "_r");
        return true;
    }
    return drop(name, "64", true) || drop(name, "_unlocked", true);
}

bool builtin_find(const char *function, Arena *arena, BuiltinMatch *match) {
    prepare();
    char name[LONGEST_NAME];
    size_t length = strlen(function);
    if (length >= sizeof name)
        return false;
    memcpy(name, function, length + 1);
    match->has_more_arguments = false;
    do {
        uint32_t found = names_get(&catalog.functions, name, strlen(name));
        if (found) {
            match->name = atom_of(name);
            return parse_line(builtin_text + found - 1, arena, &match->entry);
        }
    } while (simplify(name, &match->has_more_arguments));
    return false;
}

bool builtin_next(uint32_t *cursor, Arena *arena, Entry *entry) {
    while (builtin_text[*cursor]) {
        const char *line = builtin_text + *cursor;
        *cursor = (uint32_t)(line_end(line) + 1 - builtin_text);
        if (!is_type(line) && parse_line(line, arena, entry))
            return true;
    }
    return false;
}

const Entry *builtin_types(uint32_t *count) {
    prepare();
    *count = catalog.types.count;
    return catalog.types.at;
}

bool builtin_is_releaser(const char *function) {
    prepare();
    return names_get(&catalog.releasers, function, strlen(function));
}

uint64_t builtin_hash(void) {
    return builtin_digest;
}
