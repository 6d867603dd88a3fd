#include "analysis/contracts/catalog/models_add.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/contracts/bind/bind_model.h"
#include "analysis/contracts/bind/scope.h"
#include "analysis/contracts/catalog/bindings.h"
#include "analysis/contracts/models/models_index.h"
#include "analysis/contracts/syntax/parser.h"

enum {
    LARGEST_FILE = 256 << 20
};

static bool fail_at(Buffer *error, const char *path, uint32_t line, uint32_t column, const char *cause) {
    buffer_format(error, "%s:%u:%u: error: %s", path, line, column, cause);
    return false;
}

// By its byte-order mark, or by the zero bytes that go with each ASCII character.
static const char *wide_encoding(const char *text, size_t size) {
    if (size >= 4 && (memcmp(text, "\xff\xfe\0\0", 4) == 0 || memcmp(text, "\0\0\xfe\xff", 4) == 0))
        return "UTF-32";
    if (size >= 2 && (memcmp(text, "\xff\xfe", 2) == 0 || memcmp(text, "\xfe\xff", 2) == 0))
        return "UTF-16";
    if (size >= 4 && !text[0] != !text[1] && !text[0] == !text[2] && !text[1] == !text[3])
        return "UTF-16";
    return NULL;
}

static bool check_unique(const Models *models, uint32_t first, Buffer *error) {
    NameTable lines = {0};
    bool is_unique = true;
    for (uint32_t i = first; is_unique && i < models->entries.count; i++) {
        const Entry *entry = &models->entries.at[i];
        for (const Node *name = entry->names->first; is_unique && name && entry->kind == ENTRY_FUNCTION;
             name = name->next) {
            uint32_t line = names_get(&lines, name->name, strlen(name->name));
            names_put(&lines, name->name, strlen(name->name), name->line);
            is_unique = !line;
            if (line)
                buffer_format(error, "%s:%u:%u: error: '%s' has a model already, on line %u", entry->path,
                              name->line, name->column, name->name, line);
        }
    }
    names_free(&lines);
    return is_unique;
}

// Binds the new entries with no unit, which finds every mistake that no C declaration could put right.
static bool check_meaning(const Models *models, uint32_t first, Buffer *error) {
    Arena arena = {0};
    Bindings *bindings = bindings_create(models, NULL, (SymbolNamer){0}, &arena);
    for (uint32_t i = first; i < models->entries.count && !bindings->problems.count; i++)
        if (models->entries.at[i].kind == ENTRY_FUNCTION)
            bind_model_entry(bindings, &models->entries.at[i], 0);
    const BindProblem *problem = bindings->problems.count ? bindings->problems.at : NULL;
    bool is_sound = !problem || fail_at(error, problem->model, problem->line, problem->column, problem->text);
    bindings_free(bindings);
    arena_free(&arena);
    return is_sound;
}

static bool parse_entries(Models *models, const char *path, const char *text, size_t size, Buffer *error) {
    Parser parser;
    Entry entry;
    parser_start(&parser, text, size, &models->arena);
    while (parser_entry(&parser, &entry)) {
        entry.path = path;
        entry.order = models->entries.count;
        VEC_PUSH(models->entries, entry);
    }
    return !parser.error || fail_at(error, path, parser.error_line, parser.error_column, parser.error);
}

bool models_add_text(Models *models, const char *path, const char *text, size_t size, Buffer *error) {
    const char *encoding = wide_encoding(text, size);
    if (encoding) {
        buffer_format(error, "%s:1:1: error: the file is in %s; save it as UTF-8", path, encoding);
        return false;
    }
    size_t mark = size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    uint32_t first = models->entries.count;
    path = arena_string(&models->arena, path, strlen(path));
    text = arena_string(&models->arena, text, size);
    if (!parse_entries(models, path, text + mark, size - mark, error) ||
        !check_unique(models, first, error) || !check_meaning(models, first, error)) {
        models->entries.count = first;
        return false;
    }
    for (uint32_t i = first; i < models->entries.count; i++)
        models_index_entry(models, i);
    models->hash = hash_bytes(models->hash, text, size);
    return true;
}

// Returns 0 or an errno.
static int read_all(const char *path, Buffer *content) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return errno;
    char chunk[1 << 14];
    size_t size = 0;
    while (content->size <= LARGEST_FILE && (size = fread(chunk, 1, sizeof chunk, file)) > 0)
        buffer_append(content, chunk, size);
    int cause = ferror(file) ? errno : 0;
    (void)fclose(file);
    return content->size > LARGEST_FILE ? EFBIG : cause;
}

bool models_add_file(Models *models, const char *path, Buffer *error) {
    Buffer content = {0};
    int cause = read_all(path, &content);
    if (cause)
        buffer_format(error, "%s: error: cannot read this model: %s", path, strerror(cause));
    bool is_added = !cause && models_add_text(models, path, buffer_text(&content), content.size, error);
    buffer_free(&content);
    return is_added;
}
