#include "analysis/contracts/models/models.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/models/builtin.h"
#include "analysis/contracts/models/models_index.h"
#include "analysis/contracts/syntax/lexer.h"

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
