#include "analysis/flow/step.h"

#include <string.h>

#include "analysis/flow/effects.h"
#include "analysis/flow/exits.h"
#include "analysis/flow/loan.h"
#include "analysis/flow/policy.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"

enum {
    ARGUMENTS_ON_STACK = 16,
    MAX_INDEX_SPLIT = 4
};

State *step_enter(Solver *solver, IrSlice parameters, IrSlice names) {
    State *state = state_new(solver->pool);
    for (uint32_t reg = 0; reg < solver->pool->registers; reg++)
        state->regs[reg] = VALUE_UNKNOWN;
    for (uint32_t i = 0; i < parameters.count; i++) {
        OriginId origin =
            origin_parameter(&solver->origins, i, solver->unit->members[parameters.first + i].type);
        IrString name = i < names.count ? solver->unit->members[names.first + i].name : 0;
        solver_origin(solver, origin)->name = name ? atom_of(solver_text(solver, name)) : NULL;
        VEC_PUSH(solver->parameters, origin);
        SymId id = sym_add_origin(state, &solver->origins, origin);
        if (!solver->callback && i < solver->pool->registers)
            state->regs[i] = value_of(id);
    }
    if (solver->declared)
        conform_enter(solver, state);
    return state;
}

static Value address_of(Solver *solver, State *state, IrSymbolId id) {
    const FlowWorld *world = solver_world(solver);
    const IrSymbol *symbol = &solver->unit->symbols[id];
    if (symbol->flags & IR_SYMBOL_FUNCTION) {
        SymId function = sym_new(state, KIND_FUNCTION, 0);
        sym_at(state, function)->function = world->callee(world->context, id);
        if (symbol->flags & IR_SYMBOL_WEAK && !(symbol->flags & IR_SYMBOL_DEFINED))
            sym_at(state, function)->range.low = 0;
        return value_of(function);
    }
    OriginId global = call_global(solver, world->global_name(world->context, id));
    Origin *origin = solver_origin(solver, global);
    if (!origin->symbol) {
        origin->home = solver->frame->task;
        origin->symbol = id;
        origin->type = symbol->type;
    }
    origin->flags |= symbol->flags & IR_SYMBOL_CONST ? ORIGIN_CONSTANT : 0;
    return value_of(sym_of_origin(state, &solver->origins, global));
}

Value step_operand(Solver *solver, State *state, IrOperand operand) {
    if (operand.kind == IR_REGISTER)
        return state->regs[operand.value] = facts_named(state, state->regs[operand.value]);
    if (operand.kind == IR_INTEGER)
        return value_constant(operand.value);
    if (operand.kind == IR_ADDRESS)
        return address_of(solver, state, (IrSymbolId)operand.value);
    SymId id = sym_new(state, operand.kind == IR_LITERAL ? KIND_STATIC : KIND_VALUE, 0);
    if (operand.kind == IR_LITERAL)
        sym_at(state, id)->number = solver_add_literal(solver, (IrString)operand.value);
    return value_of(id);
}

static Value pointer_operand(Solver *solver, State *state, IrOperand operand) {
    Value value = step_operand(solver, state, operand);
    if (value.sym >= SYM_FIRST)
        sym_at(state, value.sym)->flags |= SYM_POINTER;
    return value;
}

static void run_move(Solver *solver, State *state, const IrInstr *instr) {
    Value value = instr->a.kind == IR_UNKNOWN ? VALUE_UNKNOWN : step_operand(solver, state, instr->a);
    SymId old = value_object(state, state->regs[instr->dst]);
    const Sym *replaced = sym_at(state, old);
    if (instr->text && sym_may_be_owned(replaced) && old != value_object(state, value) &&
        instr->a.kind != IR_UNKNOWN && replaced->born && !strcmp(replaced->born->subject, solver->subject))
        sym_at(state, old)->died = story_event(solver, state, EVENT_OVERWRITTEN);
    if (instr->text && instr->member && (instr->flags & IR_POINTER) && value.sym >= SYM_FIRST &&
        (!sym_at(state, value.sym)->born ||
         strcmp(sym_at(state, value.sym)->born->subject, solver->subject) != 0))
        story_alias(solver, state, solver->subject);
    state->regs[instr->dst] = value;
}

static Value local_address(Solver *solver, State *state, const IrInstr *instr) {
    SymId id = sym_of_origin(state, &solver->origins,
                             origin_local(&solver->origins, (IrReg)instr->number, solver->frame->height));
    if (!sym_at(state, id)->born)
        sym_at(state, id)->born = story_event(solver, state, EVENT_DECLARED);
    return value_of(id);
}

static void access(Solver *solver, State *state, Value at, Access how) {
    resource_use(solver, state, at);
    OriginId origin = sym_at(state, value_object(state, at))->origin;
    if (origin)
        solver_origin(solver, origin)->flags |= ORIGIN_ACCESSED;
    effects_access(solver, state, at, how);
}

static Value run_load(Solver *solver, State *state, const IrInstr *instr) {
    Value at = value_plus(pointer_operand(solver, state, instr->a), instr->number);
    bool is_pointer = instr->flags & IR_POINTER;
    const Origin *origin = solver_origin(solver, sym_at(state, at.sym)->origin);
    const FlowWorld *world = &origin->home->world;
    bool is_constant =
        origin->symbol && world->constant(world->context, origin->symbol, at.offset).kind != FLOW_VARIES;
    if (!is_constant || (effects_are_checked(solver) && !(origin->flags & ORIGIN_CONSTANT)))
        access(solver, state, at, ACCESS_READ);
    if (at.sym < SYM_FIRST || (instr->flags & IR_INEXACT) ||
        sym_is_killed(sym_at(state, value_object(state, at))))
        return VALUE_UNKNOWN;
    if (!(instr->flags & IR_VOLATILE) || policy_updates_a_count(instr))
        return heap_load(solver, state, at, is_pointer);
    // A volatile local is private all the same, unless its address has been handed on.
    const Cell *cell = cell_find(state, at.sym, SLOT_DATA, at.offset);
    const Origin *stored = cell ? solver_origin(solver, sym_at(state, cell->value.sym)->origin) : NULL;
    if (cell && stored->kind != PATH_VARARGS &&
        (sym_is_private(sym_at(state, at.sym)) || sym_may_be_owned(sym_at(state, cell->value.sym))))
        return heap_load(solver, state, at, is_pointer);
    return heap_member(solver, state, at.sym, is_pointer);
}

static void run_store(Solver *solver, State *state, const IrInstr *instr) {
    Value at = value_plus(pointer_operand(solver, state, instr->a), instr->number);
    bool is_known = !(instr->flags & IR_INEXACT) && instr->b.kind != IR_UNKNOWN;
    Value value = is_known ? step_operand(solver, state, instr->b) : VALUE_UNKNOWN;
    access(solver, state, at, ACCESS_STORE);
    solver->clears_status |= sym_at(state, at.sym)->kind == KIND_STATIC && !sym_at(state, at.sym)->origin &&
                             value_equal(value, value_constant(0));
    state->last_work = solver->place.instr;
    if (sym_is_killed(sym_at(state, value_object(state, at)))) {
        heap_hand_on(solver, state, value);
        return;
    }
    const Cell *old = at.sym >= SYM_FIRST ? cell_find(state, at.sym, SLOT_DATA, at.offset) : NULL;
    const Sym *replaced = old ? sym_at(state, value_object(state, old->value)) : NULL;
    if (replaced && sym_may_be_owned(replaced) && replaced->born)
        solver->subject = replaced->born->subject;
    heap_store(solver, state, at, value, instr->flags & IR_POINTER);
}

static void run_copy(Solver *solver, State *state, const IrInstr *instr) {
    Value to = pointer_operand(solver, state, instr->a);
    Value from = instr->op == IR_COPY && instr->b.kind != IR_UNKNOWN
                     ? pointer_operand(solver, state, instr->b)
                     : VALUE_UNKNOWN;
    access(solver, state, from, ACCESS_READ);
    // The instruction's text names only the source.
    const Sym *target = sym_at(state, value_object(state, to));
    if (sym_is_dead(target) && target->died->subject)
        solver->subject = target->died->subject;
    access(solver, state, to, ACCESS_WRITE);
    Region region = {to, (uint32_t)instr->number};
    if (instr->op == IR_ZERO)
        heap_zero(solver, state, region);
    else if (!value_equal(to, from))
        heap_copy(solver, state, region,
                  sym_is_killed(sym_at(state, value_object(state, from))) ? VALUE_UNKNOWN : from,
                  instr->type);
}

static bool holds_resources(const State *state, SymId object) {
    EACH_CELL(i, state, object)
        if (slot_is_named(state->cells.at[i].slot) ||
            sym_is_owned_or_killed(sym_at(state, state->cells.at[i].value.sym)))
            return true;
    return false;
}

// An index with few values into an array of resources is tried with each.
static bool split_index(Solver *solver, State *state, const IrInstr *instr, Value base, Value index,
                        States *forks) {
    Range range = value_range(state, index);
    if (range.low == range.high || (int64_t)range.high - range.low >= MAX_INDEX_SPLIT ||
        base.sym < SYM_FIRST || !holds_resources(state, base.sym))
        return false;
    for (int64_t each = range.low; each <= range.high; each++) {
        State *fork = solver_clone(solver, state);
        Range one = range_of((int32_t)each);
        fork->regs[instr->dst] =
            facts_element(fork, base, value_constant((int32_t)each), instr->number, instr->extent);
        if (facts_confine(solver, fork, index, &one))
            VEC_PUSH(*forks, fork);
        else
            state_drop(solver->pool, fork);
    }
    state_drop(solver->pool, state);
    return true;
}

static bool run_index(Solver *solver, State *state, const IrInstr *instr, States *forks) {
    Value base = pointer_operand(solver, state, instr->a);
    Value index = step_operand(solver, state, instr->b);
    if (policy_files_a_handle(state, base, index))
        heap_hand_on(solver, state, index);
    if (split_index(solver, state, instr, base, index, forks))
        return false;
    state->regs[instr->dst] = facts_element(state, base, index, instr->number, instr->extent);
    return true;
}

static void run_call(Solver *solver, State *state, const IrInstr *instr, States *forks) {
    const IrCall *site = &solver->unit->calls[instr->number];
    Argument room[ARGUMENTS_ON_STACK];
    Argument *args = site->args.count <= COUNT_OF(room)
                         ? room
                         : arena_alloc(solver->arena, site->args.count * sizeof *args);
    for (uint32_t i = 0; i < site->args.count; i++) {
        const IrArg *arg = &solver->unit->args[site->args.first + i];
        uint32_t flags = arg->flags | (arg->flags & IR_AGGREGATE ? IR_POINTER : 0);
        args[i] = (Argument){.value = step_operand(solver, state, arg->value),
                             .flags = flags,
                             .extent = arg->extent,
                             .pointee = arg->pointee,
                             .slot = arg->slot,
                             .place = i + 1,
                             .is_written_constant = arg->value.kind == IR_INTEGER,
                             .text = solver_text(solver, arg->text)};
        if ((flags & IR_POINTER) && args[i].value.sym >= SYM_FIRST &&
            !sym_may_be_owned(sym_at(state, args[i].value.sym)))
            sym_at(state, args[i].value.sym)->flags |= SYM_POINTER;
        args[i].flags |= site->fixed && i >= site->fixed ? ARGUMENT_VARIADIC : 0;
        if (flags & IR_AGGREGATE)
            args[i].text = arena_format(solver->arena, "&%s", args[i].text);
    }
    Call call = {
        .name = solver->subject,
        .target = solver_text(solver, instr->member),
        .self_text = solver->subject,
        .args = args,
        .count = site->args.count,
        .fixed = site->fixed < site->args.count ? site->fixed : site->args.count,
        .self = step_operand(solver, state, instr->a),
        .object = instr->flags & IR_AGGREGATE ? step_operand(solver, state, instr->b) : VALUE_UNKNOWN,
        .dst = instr->dst,
        .flags = instr->flags | (bit_test(solver->frame->graph->unread, solver->instr) ? IR_DISCARDED : 0)};
    state->last_work = solver->place.instr;
    call_run(solver, state, &call, site, forks);
}

// "p" for "p->member", and "&s" for "s.member".
static const char *record_text(Solver *solver, const char *access) {
    size_t end = strlen(access);
    while (end && access[end - 1] != '.' && access[end - 1] != '>')
        end--;
    if (end < 2)
        return access;
    return access[end - 1] == '.' ? arena_format(solver->arena, "&%.*s", (int)end - 1, access)
                                  : arena_string(solver->arena, access, end - 2);
}

static bool run_guard(Solver *solver, State *state, const IrInstr *instr, States *forks) {
    const FlowWorld *world = solver_world(solver);
    const Contract *contract = world->decl_contract(world->context, (IrDeclId)instr->number);
    if (!contract)
        return true;
    Argument record = {.value = step_operand(solver, state, instr->a),
                       .flags = IR_POINTER,
                       .text = record_text(solver, solver->subject)};
    Call call = {.contract = contract,
                 .target = "",
                 .self_text = solver->subject,
                 .args = &record,
                 .count = 1,
                 .fixed = 1,
                 .dst = IR_NO_REG,
                 .is_guard = true,
                 .name = solver_text(solver, solver->unit->decls[instr->number].name)};
    call_apply(solver, state, &call, forks);
    return false;
}

static void run_rare(Solver *solver, State *state, const IrInstr *instr) {
    if (instr->op == IR_SCOPE_END) {
        OriginId local = origin_local(&solver->origins, (IrReg)instr->number, solver->frame->height);
        loan_check(solver, state, local);
        SymId id = sym_find(state, local);
        if (id)
            resource_end_scope(solver, state, id);
        return;
    }
    Value value = step_operand(solver, state, instr->a);
    const Sym *sym = sym_at(state, value.sym);
    if (instr->op == IR_FORGET) {
        heap_forget(solver, state, (Region){value, 0}, 0);
    } else if (instr->op == IR_VARARGS) {
        SymId varargs =
            sym_of_origin(state, &solver->origins, origin_root(&solver->origins, PATH_VARARGS, 0, NULL));
        heap_store(solver, state, value, value_of(varargs), true);
        touch_use(solver, state, sym_at(state, varargs)->origin);
    } else if (sym->kind == KIND_FUNCTION) {
        if (solver->pass != PASS_REPLAY)
            callback_check(solver, sym->function, (IrDeclId)instr->number);
    }
}

// A path on which NULL is read or written through goes no further.
static bool survives_access(Solver *solver, State *state, const IrInstr *instr) {
    Value base = instr->a.kind == IR_REGISTER ? state->regs[instr->a.value] : VALUE_UNKNOWN;
    Sym *sym = sym_at(state, base.sym);
    if (base.sym == SYM_CONSTANT ? !base.offset : range_is(&sym->range, 0)) {
        state_drop(solver->pool, state);
        return false;
    }
    if (sym->kind == KIND_FRESH)
        range_exclude(&sym->range, 0, 0);
    return true;
}

bool step_run(Solver *solver, State *state, const IrInstr *instr, States *forks) {
    if ((instr->op == IR_LOAD || instr->op == IR_STORE) && !survives_access(solver, state, instr))
        return false;
    Value *regs = state->regs;
    switch (instr->op) {
    case IR_MOVE:
        run_move(solver, state, instr);
        return true;
    case IR_LOCAL:
        regs[instr->dst] = local_address(solver, state, instr);
        return true;
    case IR_OFFSET:
        regs[instr->dst] = value_plus(pointer_operand(solver, state, instr->a), instr->number);
        if (instr->member && sym_at(state, regs[instr->dst].sym)->origin)
            solver_origin(solver, sym_at(state, regs[instr->dst].sym)->origin)->flags |= ORIGIN_ACCESSED;
        return true;
    case IR_INDEX:
        return run_index(solver, state, instr, forks);
    case IR_LOAD:
        regs[instr->dst] = run_load(solver, state, instr);
        return true;
    case IR_STORE:
        run_store(solver, state, instr);
        return true;
    case IR_COPY:
    case IR_ZERO:
        run_copy(solver, state, instr);
        return true;
    case IR_BINARY: {
        Value a = step_operand(solver, state, instr->a);
        Value b = step_operand(solver, state, instr->b);
        regs[instr->dst] = facts_binary(solver, state, instr->detail, instr->flags & IR_UNSIGNED, a, b);
        return true;
    }
    case IR_NARROW:
        regs[instr->dst] = facts_narrow(state, step_operand(solver, state, instr->a), instr->number,
                                        instr->flags & IR_UNSIGNED);
        return true;
    case IR_CALL:
        run_call(solver, state, instr, forks);
        return false;
    case IR_GUARD:
        return run_guard(solver, state, instr, forks);
    default:
        run_rare(solver, state, instr);
        return true;
    }
}

Value step_result(Solver *solver, State *state, const IrInstr *instr) {
    Value result = instr->a.kind == IR_UNKNOWN ? VALUE_UNKNOWN : step_operand(solver, state, instr->a);
    bool is_aggregate = instr->flags & IR_AGGREGATE;
    if (is_aggregate) {
        resource_use(solver, state, result);
        Value holder = value_of(sym_new(state, KIND_FRESH, SYM_POINTER));
        range_limit(&sym_at(state, holder.sym)->range, 3, INT32_MAX);
        heap_copy(solver, state, (Region){holder, ir_type(solver->unit, instr->type)->size}, result,
                  instr->type);
        result = holder;
    }
    solver->returns_aggregate |= is_aggregate;
    return result;
}
