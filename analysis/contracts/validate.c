#include "analysis/contracts/validate.h"

#include <stdlib.h>

#include "analysis/base/memory.h"

// Lists and definitions occur only where term.h says.
static bool is_proper(const Term *term) {
    return term->kind != TERM_LIST && term->kind != TERM_DEFINITION;
}

static bool has_proper_arguments(const Term *term) {
    for (uint32_t i = 0; i < term->count; i++)
        if (!is_proper(term->args[i]))
            return false;
    return true;
}

static bool is_list_of(const Term *list, TermKind kind) {
    for (uint32_t i = 0; i < list->count; i++)
        if (list->args[i]->kind != kind)
            return false;
    return list->kind == TERM_LIST;
}

bool validate_term(const Term *term) {
    if (term->depth > VALIDATE_MAX_DEPTH)
        return false;
    switch ((TermKind)term->kind) {
    case TERM_ANY:
        return term == term_any();
    case TERM_STATE:
        return term->name && has_proper_arguments(term);
    case TERM_INTEGER:
        return !term->count;
    case TERM_STRING:
        return term->name && !term->count;
    case TERM_VARIABLE:
        return term->number >= 0 && term->number <= UINT16_MAX && term->count <= 1 &&
               has_proper_arguments(term);
    case TERM_PARAMETER:
        return term->number >= 0 && !term->count;
    case TERM_EITHER:
        return term->count && has_proper_arguments(term);
    case TERM_PROTOCOL:
        return term->name &&
               (!term->count || (term->count == 1 && is_list_of(term->args[0], TERM_DEFINITION)));
    case TERM_DUAL:
        return term->count == 2 && is_proper(term->args[0]) && is_list_of(term->args[1], TERM_STATE) &&
               term->args[1]->count % 2 == 0;
    case TERM_LIST:
        return true;
    case TERM_DEFINITION:
        return term->name && term->count == 1 && has_proper_arguments(term);
    case TERM_RIGID:
        break;
    }
    return false;
}

static bool path_is_valid(const Contract *contract, PathId id) {
    const Path *path = &contract->paths[id];
    if (path->parent >= id)
        return false;
    switch ((PathKind)path->kind) {
    case PATH_PARAMETER:
        return !path->parent && path->offset >= 0;
    case PATH_GLOBAL:
        return !path->parent && path->name;
    case PATH_VARARGS:
    case PATH_RETURN:
    case PATH_SELF:
        return !path->parent;
    case PATH_LOAD:
    case PATH_OFFSET:
    case PATH_DEEP:
        return path->parent != 0;
    case PATH_ELEMENT:
        return path->parent && element_size(path) > 0 && element_size(path) <= ELEMENT_MAX_SIZE &&
               !path->name;
    case PATH_NEW:
        return path->parent && contract->paths[path->parent].kind == PATH_LOAD;
    case PATH_NONE:
        break;
    }
    return false;
}

static bool paths_are_valid(const Contract *contract) {
    if (!contract->path_count || contract->paths[0].kind != PATH_NONE || contract->paths[0].parent)
        return false;
    uint16_t *depths = memory_zeroed(contract->path_count, sizeof *depths);
    bool is_valid = true;
    for (PathId id = 1; is_valid && id < contract->path_count; id++) {
        is_valid = path_is_valid(contract, id) && depths[contract->paths[id].parent] < VALIDATE_MAX_DEPTH;
        if (is_valid)
            depths[id] = depths[contract->paths[id].parent] + 1;
    }
    free(depths);
    return is_valid;
}

static bool is_comparison(uint8_t byte) {
    switch ((Comparison)byte) {
    case COMPARE_EQ:
    case COMPARE_NE:
    case COMPARE_LT:
    case COMPARE_LE:
    case COMPARE_GT:
    case COMPARE_GE:
        return true;
    }
    return false;
}

static bool is_group_kind(uint8_t byte) {
    switch ((GroupKind)byte) {
    case GROUP_ALWAYS:
    case GROUP_WHEN:
    case GROUP_OUTCOME:
    case GROUP_ASSUME:
        return true;
    }
    return false;
}

static bool groups_are_valid(const Contract *contract) {
    for (uint32_t i = 0; i < contract->condition_count; i++) {
        const Condition *condition = &contract->conditions[i];
        if (!condition->left || condition->left >= contract->path_count ||
            condition->right >= contract->path_count || !is_comparison(condition->comparison))
            return false;
    }
    for (uint32_t i = 0; i < contract->group_count; i++) {
        const Group *group = &contract->groups[i];
        if (!is_group_kind(group->kind) || (group->kind == GROUP_ALWAYS) != (i == 0) ||
            group->first_condition + group->condition_count > contract->condition_count)
            return false;
    }
    return contract->group_count && contract->group_count <= UINT8_MAX + 1;
}

static bool clause_is_valid(const Contract *contract, const Clause *clause) {
    uint16_t paths = contract->path_count;
    if (!clause_kind_is_valid(clause->kind) || clause->group >= contract->group_count || !clause->a ||
        clause->a >= paths || clause->b >= paths || clause->c >= paths ||
        clause->first_argument + clause->argument_count > contract->argument_count)
        return false;
    const Term *terms[] = {clause->from, clause->to, clause->final};
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        if (terms[i] && !is_proper(terms[i]))
            return false;
    return (clause->kind != CLAUSE_CAP && clause->kind != CLAUSE_IS) || (clause->from && clause->dimension);
}

bool validate_contract(const Contract *contract) {
    if (!paths_are_valid(contract) || !groups_are_valid(contract))
        return false;
    for (uint32_t i = 0; i < contract->argument_count; i++)
        if (contract->arguments[i] >= contract->path_count)
            return false;
    for (uint32_t i = 0; i < contract->clause_count; i++)
        if (!clause_is_valid(contract, &contract->clauses[i]) ||
            (i && contract->clauses[i - 1].group > contract->clauses[i].group))
            return false;
    return true;
}
