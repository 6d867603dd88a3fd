#include "analysis/flow/loan.h"

#include "analysis/flow/policy.h"
#include "analysis/flow/story.h"

void loan_start(Solver *solver, State *state, const Argument *args, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const Sym *sym = sym_at(state, value_object(state, args[i].value));
        if (sym->kind != KIND_LOCAL || !sym->born || !sym->origin)
            continue;
        Loan loan = {sym->origin, {solver->place.instr, args[i].place}, sym->born->subject};
        state->loan = arena_copy(solver->arena, &loan, sizeof loan);
    }
}

void loan_mind_call(State *state, const Call *call) {
    if (state->loan && policy_may_join_a_thread(state, call))
        state->loan = NULL;
}

void loan_check(Solver *solver, State *state, OriginId local) {
    const Loan *loan = state->loan;
    if (!loan || (local ? loan->local != local : solver->is_main))
        return;
    FlowPlace end = solver->place;
    const char *subject = solver->subject;
    solver->place = loan->place;
    solver->subject = loan->name;
    Draft *draft =
        story_report(solver, RULE_ESCAPE,
                     "the address of the local '%s' is given to a thread that may outlive it", loan->name);
    story_note(solver, draft, end, "%s here, and nothing has waited for the thread",
               local ? "its scope ends" : "the function returns");
    solver->place = end;
    solver->subject = subject;
    state->loan = NULL;
}
