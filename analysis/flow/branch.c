#include "analysis/flow/branch.h"

#include "analysis/flow/facts.h"
#include "analysis/flow/step.h"

enum {
    MAX_EXCLUDED_CASES = 8 // that the default of a switch remembers one by one
};

typedef struct Splitter {
    Solver *solver;
    WayTaken *taken;
    void *context;
    bool tests_pointer;
} Splitter;

static void choose(const Splitter *splitter, State *state, uint32_t edge, bool is_feasible) {
    if (is_feasible)
        splitter->taken(splitter->context, (Way){state, edge, true, splitter->tests_pointer});
    else
        state_drop(splitter->solver->pool, state);
}

// A counter that has been stepping by one leaves "i < n" with i equal to n.
static bool ends_at_bound(Solver *solver, State *state, const IrInstr *branch, Value condition) {
    const Sym *sym = sym_at(state, condition.sym);
    if (!(branch->flags & IR_IMPLICIT) || (sym->op != IR_LT && sym->op != IR_GT) ||
        branch[-1].op != IR_BINARY)
        return true;
    IrOperand counter = sym->op == IR_LT ? branch[-1].a : branch[-1].b;
    Value bound = sym->op == IR_LT ? sym->b : sym->a;
    if (!graph_has(solver->frame->graph->steppers, counter) || solver->pass == PASS_QUICK ||
        (!state->laps && !sym->number && bound.sym != SYM_CONSTANT))
        return true;
    Test equal = {IR_EQ, false, sym->a, sym->b};
    return facts_decide(state, equal) == TRUTH_FALSE || facts_assume(solver, state, equal);
}

bool branch_fail(Solver *solver, State *state, const IrInstr *branch, Value condition) {
    return facts_assume(solver, state, test_negated(test_nonzero(condition))) &&
           ends_at_bound(solver, state, branch, condition);
}

static void split_branch(Splitter *splitter, State *state, const IrInstr *instr) {
    Solver *solver = splitter->solver;
    Test test = test_nonzero(step_operand(solver, state, instr->a));
    splitter->tests_pointer = sym_at(state, test.a.sym)->flags & SYM_POINTER;
    Truth truth = facts_decide(state, test);
    if (truth != TRUTH_EITHER) {
        splitter->taken(splitter->context,
                        (Way){state, truth == TRUTH_FALSE, false, splitter->tests_pointer});
        return;
    }
    State *other = solver_clone(solver, state);
    choose(splitter, state, 0, facts_assume(solver, state, test));
    choose(splitter, other, 1, branch_fail(solver, other, instr, test.a));
}

static void split_switch(const Splitter *splitter, State *state, const IrInstr *instr, const IrEdge *edges,
                         uint32_t count) {
    Solver *solver = splitter->solver;
    Value value = step_operand(solver, state, instr->a);
    Range rest = value_range(state, value);
    bool has_rest = true;
    for (uint32_t i = 0; i + 1 < count && has_rest; i++) {
        Range taken = range_between(edges[i].low, edges[i].high);
        if (!range_meets(&rest, taken.low, taken.high))
            continue;
        // Cases that follow each other to one place are one.
        uint32_t first = i;
        while (i + 2 < count && edges[i + 1].block == edges[i].block &&
               edges[i + 1].low == (int64_t)taken.high + 1)
            taken.high = edges[++i].high;
        State *fork = solver_clone(solver, state);
        choose(splitter, fork, first, facts_confine(solver, fork, value, &taken));
        has_rest = range_exclude(&rest, taken.low, taken.high);
    }
    for (uint32_t i = 0; has_rest && count <= MAX_EXCLUDED_CASES && i + 1 < count; i++)
        if (edges[i].low == edges[i].high)
            has_rest = facts_assume(solver, state, (Test){IR_NE, false, value, value_constant(edges[i].low)});
    choose(splitter, state, count - 1, has_rest && facts_confine(solver, state, value, &rest));
}

void branch_split(Solver *solver, State *state, const IrBlock *block, WayTaken *taken, void *context) {
    const IrInstr *instr = solver_running(solver);
    Splitter splitter = {solver, taken, context, false};
    if (instr->op == IR_BRANCH) {
        split_branch(&splitter, state, instr);
    } else if (instr->op == IR_SWITCH) {
        split_switch(&splitter, state, instr, &solver->unit->edges[block->edges.first], block->edges.count);
    } else {
        for (uint32_t i = 1; i < block->edges.count; i++)
            taken(context, (Way){.state = solver_clone(solver, state), .edge = i});
        taken(context, (Way){.state = state});
    }
}
