// A callee's guard against overflow is there for all its callers, and says nothing of this one's data. Nor
// does a caller's test for an error mean that a length or a count can be less than zero.
#include "analysis/confirm/overflow.h"

#include "analysis/confirm/answers.h"
#include "analysis/domain/memory/constraint.h"

enum {
    HUGE_NUMBER = 1 << 30
};

void overflow_note_return(Replay *replay, Run *run) {
    const IrInstr *call = domain_running(replay->domain);
    if (call->dst == IR_NO_REG || (call->flags & IR_POINTER) || run->at->frame.caller)
        return;
    Value result = run->state->regs[call->dst];
    const Sym *sym = sym_at(run->state, result.sym);
    bool is_worked_out = sym->access_path || ir_is_arithmetic(sym->op) || ir_is_bitwise(sym->op) ||
                         sym->op == IR_SHL || sym->op == IR_SHR || sym->op == IR_DISTANCE;
    if (is_worked_out && !answers_is_from_environment(run->state, result))
        run->quantity = answers_source(replay, run->state, result);
}

// Such as INT_MAX, 'SIZE_MAX - length' or 'SIZE_MAX / size'.
static bool is_huge(const State *state, Value value, bool is_unsigned) {
    const Sym *sym = sym_at(state, value.sym);
    if (value.sym == SYM_CONSTANT)
        return value.offset >= HUGE_NUMBER || (is_unsigned && value.offset < 0);
    return (sym->op == IR_WIDE && !sym->number) ||
           ((sym->op == IR_SUB || sym->op == IR_DIV) && is_huge(state, sym->a, is_unsigned));
}

static bool is_past_a_limit(State *state, Value condition) {
    const Sym sym = *sym_at(state, condition.sym);
    if (ir_is_equality(sym.op) && value_equal(sym.b, value_constant(0)))
        return is_past_a_limit(state, sym.a);
    if (!ir_is_ordering(sym.op))
        return false;
    bool is_true = constraint_decide(state, constraint_nonzero(condition)) == TRUTH_TRUE;
    bool is_left_larger = (sym.op == IR_GT || sym.op == IR_GE) == is_true;
    return is_huge(state, is_left_larger ? sym.b : sym.a, sym.number != 0);
}

bool overflow_is_needed(Replay *replay, const Run *run, Value condition) {
    if (run->at->frame.caller)
        return is_past_a_limit(run->state, condition);
    Value tested = answers_tested(run->state, condition);
    return run->quantity && tested.sym >= SYM_FIRST && value_range(run->state, tested).high < 0 &&
           answers_source(replay, run->state, tested) == run->quantity;
}
