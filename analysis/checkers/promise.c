// A function's declared contract, as its own body sees it on entry.
//
// It marks the access paths that the clauses name or allow, and gives the inputs their first states. The
// variables in those become rigid, since the body must work for every state that the contract admits.
#include "analysis/checkers/promise.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"

void promise_start_call(Domain *domain, State *state, Call *call, bool is_aggregate) {
    Argument *args = arena_alloc(domain->arena, (domain->parameters.count + 1) * sizeof *args);
    for (uint32_t i = 0; i < domain->parameters.count; i++) {
        AccessPathId access_path = domain->parameters.at[i];
        Atom name = domain_path(domain, access_path)->name;
        args[i] = (Argument){.value = value_of(sym_of_access_path(state, &domain->access_paths, access_path)),
                             .text = name ? name : ""};
    }
    *call = (Call){.contract = domain->declared,
                   .name = "",
                   .target = "the result",
                   .self_text = "self",
                   .args = args,
                   .count = domain->parameters.count,
                   .fixed = domain->parameters.count,
                   .self = VALUE_UNKNOWN,
                   .object = state->regs[0],
                   .dst = IR_NO_REG,
                   .flags = is_aggregate ? IR_AGGREGATE : 0};
    call_start_paths(domain, call, NULL, 0);
}

static const Term *make_rigid(void *context, const Term *term) {
    (void)context;
    if (term->kind != TERM_VARIABLE)
        return NULL;
    return term->count ? term->args[0] : term_make(TERM_RIGID, atom_of("any"), term->number, NULL, 0);
}

static void allow_effect(Domain *domain, const Call *call, const Clause *clause) {

    const Path *path = call_path(call, clause->a);
    AccessPath *access_path = domain_path(domain, domain->declared_paths[clause->a].access_path);
    bool writes = clause->kind == CLAUSE_CHANGES;
    if (!access_path->kind)
        return;
    if (path->kind == PATH_DEEP)
        access_path->flags |= INPUT_MAY_READ_DEEP | (writes ? INPUT_MAY_WRITE_DEEP : 0);
    else
        access_path->flags |= INPUT_MAY_READ | (writes ? INPUT_MAY_WRITE : 0);
    if (writes && path->kind == PATH_LOAD && access_path->parent &&
        (!path->is_pointer || !(clause->flags & CLAUSE_WHOLE)))
        access_path->flags |= INPUT_MAY_STORE;
    for (AccessPathId above = access_path->parent; above; above = domain_path(domain, above)->parent)
        domain_path(domain, above)->flags |= INPUT_MAY_READ;
}

static void name_path(Domain *domain, const Call *call, PathId path, uint16_t flags) {
    while (call->paths[path].is_late && call_path(call, path)->parent)
        path = call_path(call, path)->parent;
    AccessPathId id = domain->declared_paths[path].access_path;
    if (!id)
        return;
    domain_path(domain, id)->flags |= INPUT_NAMED | flags;
    for (AccessPathId above = domain_path(domain, id)->parent; above;
         above = domain_path(domain, above)->parent)
        domain_path(domain, above)->flags |= INPUT_ABOVE_NAMED;
}

static void enter_clause(Checking *checking, State *state, const Call *call, const Clause *clause,
                         Unifier *unifier) {
    Domain *domain = checking->domain;
    if (clause->kind == CLAUSE_USES || clause->kind == CLAUSE_CHANGES) {
        allow_effect(domain, call, clause);
        return;
    }
    name_path(domain, call, clause->a,
              clause->kind == CLAUSE_SCOPED ? INPUT_SCOPED : clause_assigns(clause) * INPUT_ASSIGNED);
    name_path(domain, call, clause->b, 0);
    for (uint32_t i = 0; i < clause->argument_count; i++)
        name_path(domain, call, call->contract->arguments[clause->first_argument + i], 0);
    domain->declares_result |=
        call_path(call, contract_path_root(call->contract, clause->a))->kind == PATH_RETURN;
    Value value = call->paths[clause->a].before;
    if (call->paths[clause->a].is_late || value.sym < SYM_FIRST)
        return;
    if (clause->kind == CLAUSE_CAP)
        checkers_need_state(checking, state,
                            &(StateNeed){typestate_of(domain, state, value, clause),
                                         actuals_term(domain, state, call, clause->from), NULL, unifier});
    if (clause->kind == CLAUSE_FROM && call->paths[clause->b].before.sym >= SYM_FIRST) {
        cell_put(state, value.sym, CELL_DEPENDS, -1 - (int32_t)(clause - call->contract->clauses),
                 call->paths[clause->b].before)
            ->flags = CELL_ASSUMED;
        sym_at(state, value.sym)->flags |= SYM_DEPENDS;
    }
}

void promise_enter(Checking *checking, State *state) {
    Domain *domain = checking->domain;
    const Contract *contract = domain->declared;
    if (!contract)
        return;
    Promise *promise = checking->memory[RULE_CONTRACT];
    DeclaredPath *paths = arena_alloc(domain->arena, contract->path_count * sizeof *paths);
    domain->declared_paths = paths;
    promise->states = arena_alloc(domain->arena, (contract->clause_count + 1U) * sizeof(const Term *));

    Call call;
    promise_start_call(domain, state, &call, false);
    for (PathId id = 1; id < contract->path_count; id++) {
        Value value = actuals_value(domain, state, &call, NULL, id);
        paths[id] = (DeclaredPath){sym_at(state, value.sym)->access_path, value.offset};
    }
    Unifier unifier = {.count = 0};
    EACH_CLAUSE(clause, contract)
        enter_clause(checking, state, &call, clause, &unifier);
    for (uint32_t i = 0; i < contract->clause_count; i++) {
        const Clause *clause = &contract->clauses[i];
        const Term *to =
            actuals_term(domain, state, &call, clause->kind == CLAUSE_IS ? clause->from : clause->to);
        if (to)
            promise->states[i] = unify_map(unify_resolve(&unifier, to), make_rigid, NULL);
    }
    EACH_SYM(id, state) {
        if (sym_at(state, id)->kind != KIND_TYPESTATE || !sym_at(state, id)->typestate->initial)
            continue;
        Typestate typestate = *sym_at(state, id)->typestate;
        typestate.initial = typestate.current = unify_map(typestate.current, make_rigid, NULL);
        typestate.needed = NULL;
        typestate_put(domain, state, id, typestate);
    }
}
