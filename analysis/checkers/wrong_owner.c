// The rule wrong-owner: a FROM clause does not hold.
//
// The search along dependencies has a limit of steps.
#include "analysis/checkers/checker.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/state/cell.h"

static Truth derives_from(const Domain *domain, const State *state, SymId id, SymId owner, int *steps) {
    Truth found = TRUTH_FALSE;
    for (uint32_t i = cell_seek(state, id, CELL_DEPENDS, INT32_MIN); cell_belongs(state, i, id); i++) {
        if (state->cells.at[i].kind != CELL_DEPENDS)
            break;
        if (--*steps < 0)
            return TRUTH_EITHER;
        SymId needed = value_object(state, state->cells.at[i].value);
        const Sym *sym = sym_at(state, needed);
        Truth truth = needed == owner ? TRUTH_TRUE : derives_from(domain, state, needed, owner, steps);
        if (truth == TRUTH_TRUE)
            return truth;
        if (truth == TRUTH_EITHER || (sym->inexact & (INEXACT_VALUE | INEXACT_ALIASES)) ||
            (sym->kind == KIND_VALUE && !sym->access_path))
            found = TRUTH_EITHER;
    }
    return found;
}

static void on_need(Checking *checking, State *state, const Call *call, const Clause *clause) {
    Domain *domain = checking->domain;
    if (clause->kind != CLAUSE_FROM)
        return;
    Value owner_value = actuals_value(domain, state, call, NULL, clause->b);
    SymId id = value_object(state, actuals_value(domain, state, call, NULL, clause->a));
    SymId owner = value_object(state, owner_value);
    Sym *sym = sym_at(state, id);
    const Sym *claimed = sym_at(state, owner);
    if (id < SYM_FIRST || owner < SYM_FIRST || id == owner || sym_is_nothing(sym) || sym_is_killed(sym) ||
        (sym->flags & SYM_SUPPRESSED))
        return;
    int steps = MAX_OWNER_STEPS;
    Truth truth = derives_from(domain, state, id, owner, &steps);
    if (truth == TRUTH_TRUE)
        return;
    domain->precision.wants_exact |= (sym->inexact | claimed->inexact) & (INEXACT_VALUE | INEXACT_ALIASES);
    bool is_open = !(sym->flags & SYM_DEPENDS) && sym->kind == KIND_VALUE;
    if (is_open && domain_is_input(domain, sym) && domain_is_input(domain, claimed)) {
        modref_add(domain, (ModRefEntry){.kind = CLAUSE_FROM,
                                         .access_path = sym->access_path,
                                         .other = claimed->access_path});
        return;
    }
    if (truth == TRUTH_EITHER || (claimed->kind == KIND_VALUE && !claimed->access_path) ||
        (is_open && !(sym->access_path && claimed->kind == KIND_FRESH))) {
        precision_doubt(domain,
                        (PrecisionLoss){.kind = LOSS_OWNER, .name = call_path_text(domain, call, clause->b)});
        return;
    }
    Candidate candidate = {
        .rule = RULE_WRONG_OWNER,
        .unmet = clause,
        .names = {cursor_subject(domain), call_path_text(domain, call, clause->b), call->name}};
    candidate_raise_about(checking, candidate, state, id);
    sym->flags |= SYM_SUPPRESSED;
}

const Checker wrong_owner_checker = {.need = on_need};
