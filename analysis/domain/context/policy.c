// What the solver believes about the way C is written. None of it follows from the language, so each belief
// can hide a mistake. docs/limits.md lists them for users.
#include "analysis/domain/context/policy.h"

#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"

bool policy_has_failed(const State *state) {
    Range result = value_range(state, state->regs[0]);
    return result.high < 0;
}

bool policy_result_distinguishes(const Domain *domain, const State *held, const State *free) {
    Range a = value_range(held, held->regs[0]);
    Range b = value_range(free, free->regs[0]);
    bool is_pointer = domain->returns_pointer;
    if (is_pointer && range_is(&b, 0) &&
        domain_path_of(domain, sym_at(held, held->regs[0].sym))->kind == PATH_PARAMETER)
        return true;
    if (ir_type(domain->unit, domain->result_type)->size == 1 && range_is(&a, 0))
        return false; // a bool's false is no success
    bool is_error_code = a.low > 1 && range_is(&b, 0) && a.low == a.high;
    return !range_overlap(&a, &b) && !(is_pointer && range_is(&a, 0)) && !(is_error_code && !is_pointer) &&
           (a.low >= 0 || !range_meets(&a, 0, 0)) && a.high >= 0;
}

bool policy_is_flag_test(const Sym *a, const Sym *b) {
    bool differ_in_bits = (a->range.ones & b->range.zeros) || (a->range.zeros & b->range.ones);
    return !(a->flags & SYM_POINTER) &&
           (a->range.low == a->range.high || b->range.low == b->range.high || differ_in_bits);
}

bool policy_doubts_status(const Domain *domain, bool clears_status) {
    const IrInstr *next = domain_running(domain) + 1;
    return clears_status ||
           (next->op == IR_LOAD && (next[1].op == IR_BRANCH || next[1].op == IR_SWITCH ||
                                    (next[1].op == IR_BINARY && ir_is_comparison(next[1].detail))));
}

bool policy_relies_on_result(const Domain *domain, IrReg result) {
    uint32_t left = domain->at.frame->task->function->instrs.count - domain->at.instr;
    for (uint32_t i = 1; i < MAX_LOOK_AHEAD && i < left; i++) {
        const IrInstr *instr = domain_running(domain) + i;
        if (!ir_is_register(instr->a, result) && !ir_is_register(instr->b, result))
            continue;
        if (instr->op != IR_MOVE)
            return instr->op == IR_BINARY && instr->detail == IR_ADD;
        result = instr->dst;
    }
    return false;
}

bool policy_counts_down(const State *state, const Cell *old, Value value) {
    int32_t before = old && old->value.sym == value.sym ? old->value.offset : 0;
    return value.sym >= SYM_FIRST && (value.offset < before || sym_at(state, value.sym)->op == IR_SUB);
}

bool policy_count_reached_zero(const State *state, SymId object) {
    EACH_CELL(i, state, object) {
        const Cell *cell = &state->cells.at[i];
        Range range = value_range(state, cell->value);
        if (cell->kind == CELL_DATA && (cell->flags & CELL_WRITTEN) && !(cell->flags & CELL_POINTER) &&
            cell->value.sym >= SYM_FIRST && cell->value.offset < 0 && range.high <= 0)
            return true;
    }
    return false;
}

bool policy_tests_last_reference(const Condition *condition) {
    return condition->constant == 1 && !condition->right && !condition->mask &&
           (condition->comparison == COMPARE_EQ || condition->comparison == COMPARE_LE);
}

bool policy_takes_and_drops(const Domain *domain, const State *state, AccessPathId count) {
    return sym_is_dead(sym_at(state, sym_find(state, domain_path(domain, count)->parent))) &&
           sym_find(state, count) && sym_at(state, sym_find(state, count))->range.high <= 0;
}

bool policy_updates_a_count(const IrInstr *load) {
    return load[1].op == IR_BINARY && load[2].op == IR_STORE && load[2].number == load->number &&
           load[2].a.kind == load->a.kind && load[2].a.value == load->a.value;
}

bool policy_replaces_standard(const Call *call, const Clause *fresh) {
    const Path *path = call_path(call, fresh->a);
    return !path->is_pointer && !(call->flags & IR_POINTER) &&
           ((call->flags & IR_DISCARDED) || (path->kind == PATH_RETURN && !*call->target));
}

static bool is_owned_handle(const State *state, Value value) {
    const Sym *sym = sym_at(state, value.sym);
    return sym_may_be_owned(sym) && !(sym->flags & SYM_POINTER);
}

bool policy_files_a_handle(const State *state, Value table, Value index) {
    return is_owned_handle(state, index) && !sym_is_private(sym_at(state, table.sym));
}

bool policy_encodes_a_handle(const State *state, IrBinary op, Value handle) {
    return (op == IR_DIV || op == IR_REM || op == IR_SHR || op == IR_SHL || op == IR_MUL) &&
           is_owned_handle(state, handle);
}

bool policy_unlinks_a_local(const Domain *domain, const State *state, Value at, const Cell *link) {
    return link->kind == CELL_DATA && link->offset == at.offset &&
           sym_at(state, link->value.sym)->kind == KIND_LOCAL &&
           domain_path_of(domain, sym_at(state, link->owner))->kind == PATH_LOAD;
}

static bool is_loaded_from(const Domain *domain, const State *state, SymId id, SymId owner) {
    const AccessPath *access_path = domain_path_of(domain, sym_at(state, id));
    if (access_path->kind == PATH_LOAD && access_path->parent == sym_at(state, owner)->access_path)
        return true;
    EACH_CELL(i, state, owner)
        if (state->cells.at[i].kind == CELL_DATA && state->cells.at[i].value.sym == id)
            return true;
    return false;
}

bool policy_unlinks_a_node(const Domain *domain, const State *state, Value at, Value value, SymId node) {
    const Sym *sym = sym_at(state, node);
    return sym->kind == KIND_VALUE && (sym->flags & SYM_POINTER) && node != at.sym &&
           domain_path_of(domain, sym)->kind != PATH_PARAMETER &&
           is_loaded_from(domain, state, at.sym, node) &&
           (value.sym < SYM_FIRST || is_loaded_from(domain, state, value.sym, node));
}

bool policy_may_join_a_thread(const State *state, const Call *call) {
    uint32_t flags = call->contract->flags;
    for (uint32_t i = 0; i < call->fixed; i++)
        if ((call->args[i].flags & (IR_POINTER | IR_TO_CONST)) == IR_POINTER &&
            ((flags & CONTRACT_IO) || !sym_is_private(sym_at(state, call->args[i].value.sym))))
            return true;
    return !(flags & CONTRACT_EFFECTS) || (flags & CONTRACT_INFERRED);
}
