// The rule wrong-state: an object is not in the typestate that a call or a guarded access needs.
#include "analysis/checkers/wrong_state.h"

#include "analysis/checkers/checker.h"
#include "analysis/domain/memory/constraint.h"
#include "analysis/domain/memory/typestate.h"

// The access took the caller to hold the lock, and this call shows that it does not.
static void report_earlier_access(Checking *checking, Candidate candidate, const Event *access) {
    Domain *domain = checking->domain;
    candidate.problem = STATE_AT_EARLIER_ACCESS;
    candidate.names[0] = domain->at.call->name;
    candidate.related = access;
    candidate.later = domain->at.place;
    domain->at.place = access->place;
    domain->at.witness.callee = 0;
    candidate_raise(checking, candidate);
    domain->at.place = candidate.later;
}

static void report(Checking *checking, const State *state, const Sym *sym, const Term *needed) {
    const Call *call = checking->domain->at.call;
    const Event *changed = sym->typestate->changed ? sym->typestate->changed : sym->born;
    const Event *since = changed ? changed : sym->typestate->needed;
    Candidate candidate = {.rule = RULE_WRONG_STATE, .actual = sym->typestate->current, .needed = needed};
    if (!changed && since && frame_instr(since->frame, since->instr)->op == IR_GUARD && call &&
        !call->is_guard) {
        report_earlier_access(checking, candidate, since);
        return;
    }
    candidate.problem = call && call->is_guard ? STATE_AT_ACCESS : STATE_AT_CALL;
    candidate.names[0] = cursor_subject(checking->domain);
    if (call)
        candidate.names[1] = call->is_guard ? call->self_text : call->name;
    candidate.dimension = sym->typestate->dimension;
    candidate.changed = since;
    candidate.related = changed;
    candidate.trace = state->trace;
    candidate_raise(checking, candidate);
}

static void on_need_state(Checking *checking, State *state, const StateNeed *need) {
    if (typestate_need(checking->domain, state, need->typestate, need->from, need->to, need->unifier))
        return;
    report(checking, state, sym_at(state, need->typestate), unify_resolve(need->unifier, need->from));
    sym_at(state, need->typestate)->flags |= SYM_SUPPRESSED;
    typestate_give_up(checking->domain, state, need->typestate);
}

// MAYBE(SEPARATE(a, b)) says that the callee changes the state of one while it needs that of the other.
static void on_need(Checking *checking, State *state, const Call *call, const Clause *clause) {
    Domain *domain = checking->domain;
    if (clause->kind != CLAUSE_SEPARATE || !(clause->flags & CLAUSE_MAYBE))
        return;
    Value a = call->paths[clause->a].before;
    Value b = call->paths[clause->b].before;
    const Sym *left = sym_at(state, a.sym);
    const Sym *right = sym_at(state, b.sym);
    if (a.sym >= SYM_FIRST && value_equal(a, b))
        candidate_raise(checking, (Candidate){RULE_WRONG_STATE, .unmet = clause,
                                              .names = {cursor_subject(domain), call->name}});
    else if (a.sym != b.sym && domain_is_input(domain, left) && domain_is_input(domain, right) &&
             constraint_decide(state, (Constraint){IR_EQ, false, value_of(a.sym), value_of(b.sym)}) ==
                 TRUTH_EITHER)
        modref_add(domain, (ModRefEntry){.kind = CLAUSE_SEPARATE,
                                         .flags = CLAUSE_MAYBE,
                                         .access_path = left->access_path,
                                         .other = right->access_path,
                                         .offset = a.offset,
                                         .other_offset = b.offset});
}

const Checker wrong_state_checker = {.need_state = on_need_state, .need = on_need};
