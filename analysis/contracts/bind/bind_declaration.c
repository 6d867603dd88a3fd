#include "analysis/contracts/bind/bind_declaration.h"

#include <stdlib.h>
#include <string.h>

// A clause is dropped by giving it no path, until sweep() takes it out.
static void drop(Staged *staged) {
    staged->clause.a = 0;
}

static void sweep(Binder *binder) {
    uint32_t kept = binder->first_staged;
    for (uint32_t i = kept; i < binder->staged.count; i++)
        if (binder->staged.at[i].clause.a)
            binder->staged.at[kept++] = binder->staged.at[i];
    binder->staged.count = kept;
}

static bool is_about(const Binder *binder, const Clause *remark, const Clause *clause) {
    bool has_kind =
        clause->kind == remark->kind || (remark->kind == CLAUSE_KILL && clause->kind == CLAUSE_DEAD);
    return has_kind && clause->a == remark->a &&
           (clause->group == remark->group || (!binder->is_exact && (!remark->group || !clause->group)));
}

static void amend(Binder *binder, const Clause *remark, Clause *clause) {
    clause->flags |= remark->flags;
    if (remark->low)
        clause->low = remark->low;
    if (remark->name && clause->name && clause->kind == CLAUSE_FRESH)
        clause->name = atom_of(arena_format(&binder->bindings->scratch, "%s %s", clause->name, remark->name));
    else if (remark->name)
        clause->name = remark->name;
}

// In a printed contract a remark follows its own clause. In a written one it is about all that match.
static bool apply_remark(Binder *binder, const Remark *remark) {
    bool is_literal = binder_is_literal(binder);
    bool found = false;
    for (uint32_t i = is_literal ? remark->position : binder->staged.count;
         i-- > binder->first_staged && !(found && is_literal);) {
        if (is_about(binder, &remark->clause, &binder->staged.at[i].clause)) {
            amend(binder, &remark->clause, &binder->staged.at[i].clause);
            found = true;
        }
    }
    return found;
}

static void list_releasers(Binder *binder, const Node *remark) {
    for (const Node *name = remark->first->next; name && !binder->model; name = name->next)
        VEC_PUSH(binder->bindings->releasers, name->name);
}

static void apply_remarks(Binder *binder) {
    for (uint32_t i = 0; i < binder->remarks.count; i++) {
        const Remark *remark = &binder->remarks.at[i];
        Clause clause = remark->clause;
        bool is_killed_by = clause.kind == CLAUSE_FRESH && clause.name;
        if (is_killed_by)
            list_releasers(binder, remark->node);
        if (apply_remark(binder, remark) || binder->had_error)
            continue;
        if (is_killed_by && binder->builder.paths.at[clause.a].kind == PATH_RETURN) {
            clause.flags |= CLAUSE_DECLARED; // a result that has releasers is there to be released
            VEC_PUSH(binder->staged, (Staged){.clause = clause, .origin = remark->origin, .names = true});
            continue;
        }
        binder_fail(binder, remark->node, "%s needs a %s of the same path", remark->node->form->name,
                    clause.kind == CLAUSE_FRESH ? "FRESH" : "KILL");
        binder_settle(binder, remark->origin);
    }
}

static void mark_variables(const Term *term, bool *is_bound) {
    if (!term || !term_contains(term, TERM_VARIABLE))
        return;
    if (term->kind == TERM_VARIABLE)
        is_bound[term->number] = true;
    for (uint32_t i = 0; i < term->count; i++)
        mark_variables(term->args[i], is_bound);
}

static const Term *unbound_variable(const Term *term, const bool *is_bound) {
    if (!term || !term_contains(term, TERM_VARIABLE))
        return NULL;
    const Term *found = term->kind == TERM_VARIABLE && !is_bound[term->number] ? term : NULL;
    for (uint32_t i = 0; i < term->count && !found; i++)
        found = unbound_variable(term->args[i], is_bound);
    return found;
}

static void fail_unbound(Binder *binder, const Node *origin, const Term *variable, const bool *is_bound) {
    Suggestion suggestion = {.wrong = variable->name};
    for (uint32_t i = binder->first_variable; i < binder->variables.count; i++)
        if (is_bound[i])
            suggestion_offer(&suggestion, binder->variables.at[i].name);
    if (suggestion.best)
        binder_fail(binder, origin, "no needed state binds '?%s'; did you mean '?%s'?", variable->name,
                    suggestion.best);
    else
        binder_fail(binder, origin, "no needed state binds '?%s'", variable->name);
}

static void check_variables(Binder *binder) {
    if (binder->is_exact || binder->variables.count == binder->first_variable)
        return;
    bool *is_bound = memory_zeroed(binder->variables.count, sizeof(bool));
    for (uint32_t i = binder->first_staged; i < binder->staged.count; i++)
        mark_variables(binder->staged.at[i].clause.from, is_bound);
    for (uint32_t i = binder->first_staged; i < binder->staged.count; i++) {
        Staged *staged = &binder->staged.at[i];
        const Term *variable = unbound_variable(staged->clause.to, is_bound);
        if (!variable)
            continue;
        drop(staged);
        if (!binder->had_error) // else the clause that binds it may be the bad one
            fail_unbound(binder, staged->origin, variable, is_bound);
        binder_settle(binder, staged->origin);
    }
    free(is_bound);
}

// For each path, 0 or 1 + the kind of the clause that assigns it in this group or always.
static uint8_t *assigned_in(const Binder *binder, uint32_t count, uint8_t group) {
    uint8_t *kinds = memory_zeroed(binder->builder.paths.count, 1);
    for (uint32_t i = binder->first_staged; i < count; i++) {
        const Clause *clause = &binder->staged.at[i].clause;
        if (clause_assigns(clause) && (!clause->group || clause->group == group) &&
            kinds[clause->a] != 1 + CLAUSE_FRESH)
            kinds[clause->a] = 1 + clause->kind;
    }
    return kinds;
}

// A second operand means the new value only of what is FRESH, so that a swap reads as it should.
static PathId renew(Binder *binder, const uint8_t *assigned, PathId id, int operand, bool is_place) {
    Path path = binder->builder.paths.at[id];
    if (!path.parent)
        return id;
    path.parent = renew(binder, assigned, path.parent, operand, path.kind == PATH_NEW);
    PathId renewed = builder_path(&binder->builder, path);
    if (is_place || !assigned[id] || (operand && assigned[id] != 1 + CLAUSE_FRESH))
        return renewed;
    return builder_path(&binder->builder, (Path){PATH_NEW, path.is_pointer, renewed, 0, NULL});
}

static bool renew_clause(Binder *binder, const uint8_t *assigned, Clause *clause) {
    Clause old = *clause;
    if (clause_reads_new(clause, 0))
        clause->a = renew(binder, assigned, clause->a, 0, clause_assigns(clause));
    if (clause_reads_new(clause, 1) && !binder->is_complete)
        clause->b = renew(binder, assigned, clause->b, 1, false);
    return clause->a != old.a || clause->b != old.b;
}

// Makes paths through an assigned place mean its new value. A clause outside any WHEN that reads a place
// which only some WHENs assign moves into those.
static void renew_paths(Binder *binder) {
    uint32_t count = binder->staged.count;
    Clause *renewed = memory_zeroed(count, sizeof *renewed);
    for (uint32_t group = 0; group < binder->builder.groups.count; group++) {
        uint8_t *assigned = assigned_in(binder, count, (uint8_t)group);
        for (uint32_t i = binder->first_staged; i < count; i++) {
            Staged staged = binder->staged.at[i];
            if (staged.clause.group == group) {
                renewed[i] = staged.clause;
                renew_clause(binder, assigned, &renewed[i]);
                continue;
            }
            bool is_unmoved =
                !renewed[i].a || (renewed[i].a == staged.clause.a && renewed[i].b == staged.clause.b);
            if (staged.clause.group || !is_unmoved || binder->is_complete ||
                !renew_clause(binder, assigned, &staged.clause))
                continue;
            staged.clause.group = (uint8_t)group;
            renewed[i].a = 0;
            VEC_PUSH(binder->staged, staged);
        }
        free(assigned);
    }
    for (uint32_t i = binder->first_staged; i < count; i++)
        binder->staged.at[i].clause = renewed[i];
    free(renewed);
}

static bool terms_are_alike(const Term *a, const Term *b);

static bool has_alike_argument(const Term *term, const Term *wanted) {
    for (uint32_t i = 0; i < term->count; i++)
        if (terms_are_alike(term->args[i], wanted))
            return true;
    return false;
}

// Each declaration names its variables and parameters in its own way.
static bool terms_are_alike(const Term *a, const Term *b) {
    if (a == b)
        return true;
    if (!a || !b || a->kind != b->kind || a->count != b->count)
        return false;
    bool is_numbered = a->kind == TERM_PARAMETER || a->kind == TERM_INTEGER;
    if (is_numbered ? a->number != b->number : a->kind != TERM_VARIABLE && a->name != b->name)
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (a->kind == TERM_EITHER ? !has_alike_argument(b, a->args[i])
                                   : !terms_are_alike(a->args[i], b->args[i]))
            return false;
    return true;
}

static bool clauses_are_alike(const Binder *binder, const Clause *a, const Clause *b) {
    const PathId *arguments = binder->builder.arguments.at;
    if (a->kind != b->kind || a->group != b->group || a->flags != b->flags || a->a != b->a || a->b != b->b ||
        a->c != b->c || a->low != b->low || a->high != b->high || (a->name != b->name && b->name) ||
        a->dimension != b->dimension || a->argument_count != b->argument_count)
        return false;
    for (uint32_t i = 0; i < a->argument_count; i++)
        if (arguments[a->first_argument + i] != arguments[b->first_argument + i])
            return false;
    return terms_are_alike(a->from, b->from) &&
           terms_are_alike(a->to ? a->to : a->from, b->to ? b->to : b->from);
}

static bool is_among(const Binder *binder, const Clause *clause, uint32_t first, uint32_t end) {
    for (uint32_t i = first; i < end; i++)
        if (clauses_are_alike(binder, &binder->staged.at[i].clause, clause))
            return true;
    return false;
}

static void drop_repeats(Binder *binder) {
    for (uint32_t i = binder->first_staged; i < binder->staged.count; i++) {
        Staged *staged = &binder->staged.at[i];
        const Clause *clause = &staged->clause;
        if (!clause_kind_has(clause->kind, TRAIT_REPEATS) &&
            is_among(binder, clause, binder->first_staged, i))
            drop(staged);
        for (uint32_t j = binder->first_staged; clause->kind == CLAUSE_CAP && clause->a && j < i; j++) {
            const Clause *other = &binder->staged.at[j].clause;
            if (other->kind != CLAUSE_CAP || other->a != clause->a || other->group != clause->group ||
                other->dimension != clause->dimension)
                continue;
            if (!clauses_are_alike(binder, other, clause))
                binder_fail(binder, staged->origin,
                            "this path's state is given twice; write A | B for a choice of states");
            binder_settle(binder, staged->origin);
            drop(staged);
        }
    }
}

static const char *subject_of(const Binder *binder, PathId root) {
    Path path = binder->builder.paths.at[root];
    if (path.kind == PATH_PARAMETER && (uint32_t)path.offset < binder->parameters.count)
        return binder->parameters.at[path.offset].name;
    if (path.kind == PATH_GLOBAL)
        return arena_string(&binder->bindings->scratch, path.name, strcspn(path.name, "@"));
    return path.kind == PATH_RETURN ? "return" : "...";
}

static const Node *effects_clause(const Binder *binder) {
    for (const Node *clause = binder->list->first; clause; clause = clause->next)
        if (clause->form->role == ROLE_EFFECTS)
            return clause;
    return NULL;
}

static bool has_same_effects(const Binder *binder) {
    uint32_t first = binder->first_staged;
    for (uint32_t i = 0; i < binder->staged.count; i++) {
        const Staged *staged = &binder->staged.at[i];
        if (!staged->names && !is_among(binder, &staged->clause, i < first ? first : 0,
                                        i < first ? binder->staged.count : first))
            return false;
    }
    return !((binder->earlier_flags ^ binder->builder.flags) & CONTRACT_IO);
}

// A later declaration may repeat clauses, and may add some about what the earlier ones left unsaid.
static const Node *find_conflict(Binder *binder) {
    const Path *paths = binder->builder.paths.at;
    for (uint32_t i = binder->first_staged; i < binder->staged.count; i++) {
        const Staged *staged = &binder->staged.at[i];
        if (!staged->names || is_among(binder, &staged->clause, 0, binder->first_staged))
            continue;
        PathId root = contract_path_root_in(paths, staged->clause.a);
        for (uint32_t j = 0; j < binder->first_staged; j++) {
            if (!binder->staged.at[j].names ||
                contract_path_root_in(paths, binder->staged.at[j].clause.a) != root)
                continue;
            binder_fail(binder, staged->origin,
                        "this conflicts with what an earlier declaration of '%s' says of '%s'",
                        binder->subject, subject_of(binder, root));
            return staged->origin;
        }
    }
    if (!(binder->earlier_flags & binder->builder.flags & CONTRACT_EFFECTS) || has_same_effects(binder))
        return NULL;
    const Node *effects = effects_clause(binder);
    binder_fail(binder, effects, "these effects conflict with those of an earlier declaration of '%s'",
                binder->subject);
    return effects;
}

static void merge_with_earlier(Binder *binder) {
    const Node *conflict = find_conflict(binder);
    if (conflict) {
        binder_settle(binder, conflict);
        binder->staged.count = binder->first_staged;
        binder->builder.flags &= CONTRACT_TRUSTED;
    }
    for (uint32_t i = binder->first_staged; i < binder->staged.count; i++)
        if (is_among(binder, &binder->staged.at[i].clause, 0, binder->first_staged))
            drop(&binder->staged.at[i]);
    binder->builder.flags |= binder->earlier_flags;
}

void bind_declaration_end(Binder *binder) {
    apply_remarks(binder);
    check_variables(binder);
    sweep(binder);
    if (!binder->is_exact)
        renew_paths(binder);
    if (!binder_is_literal(binder))
        drop_repeats(binder);
    sweep(binder);
    merge_with_earlier(binder);
    sweep(binder);
}
