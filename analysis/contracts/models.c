#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/contracts/binder.h"
#include "analysis/contracts/builtin.h"

enum {
    LARGEST_FILE = 256 << 20
};

Models *models_create(void) {
    Models *models = memory_zeroed(1, sizeof *models);
    models->hash = builtin_hash();
    return models;
}

void models_free(Models *models) {
    if (!models)
        return;
    free(models->entries.at);
    free(models->identifiers.at);
    names_free(&models->functions);
    names_free(&models->releasers);
    names_free(&models->identifier_set);
    arena_free(&models->arena);
    free(models);
}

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
            bindings_bind_entry(bindings, &models->entries.at[i], 0);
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

static void add_identifier(Models *models, Atom name) {
    size_t length = strlen(name);
    if (!lexer_is_name(name) || names_get(&models->identifier_set, name, length))
        return;
    names_put(&models->identifier_set, name, length, 1);
    VEC_PUSH(models->identifiers, name);
}

static bool is_parameter(const Entry *entry, Atom name) {
    for (const Node *parameter = entry->parameters->first; parameter; parameter = parameter->next)
        if (parameter->name == name)
            return true;
    return false;
}

static void index_clauses(Models *models, const Entry *entry, const Node *node) {
    if (node->kind == NODE_NAME && !is_parameter(entry, node->name))
        add_identifier(models, node->name);
    bool is_killed_by = node->form == form_of(ROLE_REMARK, CLAUSE_FRESH);
    for (const Node *child = node->first; child; child = child->next) {
        if (is_killed_by && child != node->first)
            names_put(&models->releasers, child->name, strlen(child->name), 1);
        index_clauses(models, entry, child);
    }
}

static void index_entry(Models *models, uint32_t index) {
    const Entry *entry = &models->entries.at[index];
    for (const Node *name = entry->names->first; name; name = name->next) {
        add_identifier(models, name->name);
        if (entry->kind == ENTRY_FUNCTION)
            names_put(&models->functions, name->name, strlen(name->name), index + 1);
    }
    index_clauses(models, entry, entry->clauses);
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
        index_entry(models, i);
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

uint64_t models_hash(const Models *models) {
    return models->hash;
}

const Atom *models_identifiers(const Models *models, uint32_t *count) {
    *count = models->identifiers.count;
    return models->identifiers.at;
}

// On one line, without its comments.
static void print_text(Buffer *out, const Entry *entry) {
    Lexer lexer = lexer_over(entry->start, (size_t)(entry->end - entry->start));
    const char *written = entry->start;
    for (Token token; (token = lexer_next(&lexer)).kind != TOKEN_END; written = token.end)
        buffer_format(out, "%s%.*s", token.start == written ? "" : " ", (int)(token.end - token.start),
                      token.start);
}

bool models_print_entry(const Models *models, const char *function, Buffer *out, bool *is_built_in) {
    uint32_t index = names_get(&models->functions, function, strlen(function));
    Arena arena = {0};
    BuiltinMatch match;
    *is_built_in = !index && builtin_find(function, &arena, &match);
    if (index || *is_built_in) {
        buffer_puts(out, index ? function : match.name);
        print_text(out, index ? &models->entries.at[index - 1] : &match.entry);
    }
    arena_free(&arena);
    return index || *is_built_in;
}

bool models_is_releaser(const Models *models, const char *function, bool has_body) {
    return names_get(&models->releasers, function, strlen(function)) ||
           (!has_body && builtin_is_releaser(function));
}

static bool names_reentrant(const Entry *entries, uint32_t count, const char *enumerator) {
    const Form *reentrant = form_of(ROLE_TYPE, TYPE_FORM_REENTRANT);
    for (uint32_t i = 0; i < count; i++)
        for (const Node *clause = entries[i].clauses->first; clause && entries[i].kind == ENTRY_TYPE;
             clause = clause->next)
            for (const Node *name = clause->first; name && clause->form == reentrant; name = name->next)
                if (strcmp(name->name, enumerator) == 0)
                    return true;
    return false;
}

bool models_is_reentrant(const Models *models, const char *enumerator) {
    uint32_t count = 0;
    const Entry *builtin = builtin_types(&count);
    return names_reentrant(builtin, count, enumerator) ||
           names_reentrant(models->entries.at, models->entries.count, enumerator);
}
