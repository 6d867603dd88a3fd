#include "analysis/contracts/models/models_index.h"

#include <string.h>

#include "analysis/contracts/clause_kinds.h"
#include "analysis/contracts/syntax/lexer.h"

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

void models_index_entry(Models *models, uint32_t index) {
    const Entry *entry = &models->entries.at[index];
    for (const Node *name = entry->names->first; name; name = name->next) {
        add_identifier(models, name->name);
        if (entry->kind == ENTRY_FUNCTION)
            names_put(&models->functions, name->name, strlen(name->name), index + 1);
    }
    index_clauses(models, entry, entry->clauses);
}

const Entry *models_index_find(const Models *models, const char *name) {
    uint32_t found = names_get(&models->functions, name, strlen(name));
    return found ? &models->entries.at[found - 1] : NULL;
}
