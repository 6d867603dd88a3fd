// Sends a state down each edge that it can take at the end of a block, narrowed by the condition.
//
// Invariant: an edge is left out only if the state rules it out. Beyond the condition, it assumes only that a
// counter which steps by one stops at its bound.
#include "analysis/exec/branch.h"

#include <assert.h>

#include "analysis/domain/memory/constraint.h"
#include "analysis/exec/step.h"

typedef struct Splitter {
    Domain *domain;
    WayTaken *taken;
    void *context;
    bool tests_pointer;
} Splitter;

static void choose(const Splitter *splitter, State *state, uint32_t edge, bool is_feasible) {
    if (is_feasible)
        splitter->taken(splitter->context, (Way){state, edge, true, splitter->tests_pointer});
    else
        state_drop(splitter->domain->pool, state);
}

// A counter that has been stepping by one leaves "i < n" with i equal to n.
static bool ends_at_bound(Domain *domain, State *state, const IrInstr *branch, Value condition) {
    const Sym *sym = sym_at(state, condition.sym);
    if (!(branch->flags & IR_IMPLICIT) || (sym->op != IR_LT && sym->op != IR_GT) ||
        branch[-1].op != IR_BINARY)
        return true;
    IrOperand counter = sym->op == IR_LT ? branch[-1].a : branch[-1].b;
    Value bound = sym->op == IR_LT ? sym->b : sym->a;
    if (!cfg_has(domain->at.frame->cfg->steppers, counter) || domain->pass == PASS_QUICK ||
        (!state->iterations && !sym->number && bound.sym != SYM_CONSTANT))
        return true;
    Constraint equal = {IR_EQ, false, sym->a, sym->b};
    return constraint_decide(state, equal) == TRUTH_FALSE || constraint_assume(domain, state, equal);
}

bool branch_fail(Domain *domain, State *state, const IrInstr *branch, Value condition) {
    return constraint_assume(domain, state, constraint_negated(constraint_nonzero(condition))) &&
           ends_at_bound(domain, state, branch, condition);
}

static void split_branch(Splitter *splitter, State *state, const IrInstr *instr) {
    Domain *domain = splitter->domain;
    Constraint test = constraint_nonzero(step_operand(domain, state, instr->a));
    splitter->tests_pointer = sym_at(state, test.a.sym)->flags & SYM_POINTER;
    Truth truth = constraint_decide(state, test);
    if (truth != TRUTH_EITHER) {
        splitter->taken(splitter->context,
                        (Way){state, truth == TRUTH_FALSE, false, splitter->tests_pointer});
        return;
    }
    State *other = domain_clone(domain, state);
    choose(splitter, state, 0, constraint_assume(domain, state, test));
    choose(splitter, other, 1, branch_fail(domain, other, instr, test.a));
}

static void split_switch(const Splitter *splitter, State *state, const IrInstr *instr, const IrEdge *edges,
                         uint32_t count) {
    Domain *domain = splitter->domain;
    Value value = step_operand(domain, state, instr->a);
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
        State *fork = domain_clone(domain, state);
        choose(splitter, fork, first, constraint_confine(domain, fork, value, &taken));
        has_rest = range_exclude(&rest, taken.low, taken.high);
    }
    for (uint32_t i = 0; has_rest && count <= MAX_EXCLUDED_CASES && i + 1 < count; i++)
        if (edges[i].low == edges[i].high)
            has_rest = constraint_assume(domain, state,
                                         (Constraint){IR_NE, false, value, value_constant(edges[i].low)});
    choose(splitter, state, count - 1, has_rest && constraint_confine(domain, state, value, &rest));
}

void branch_split(Domain *domain, State *state, const IrBlock *block, WayTaken *taken, void *context) {
    assert(block->edges.count);
    const IrInstr *instr = domain_running(domain);
    Splitter splitter = {domain, taken, context, false};
    if (instr->op == IR_BRANCH) {
        split_branch(&splitter, state, instr);
    } else if (instr->op == IR_SWITCH) {
        split_switch(&splitter, state, instr, &domain->unit->edges[block->edges.first], block->edges.count);
    } else {
        for (uint32_t i = 1; i < block->edges.count; i++)
            taken(context, (Way){.state = domain_clone(domain, state), .edge = i});
        taken(context, (Way){.state = state});
    }
}
