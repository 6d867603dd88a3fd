// The transfer function: runs one instruction on one state.
//
// Invariant: the states that come out cover every run that the one that went in stood for, but for those that
// read or write through NULL.
#include "analysis/exec/step.h"

#include <assert.h>
#include <string.h>

#include "analysis/checkers/checkers.h"
#include "analysis/domain/context/policy.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/memory/constraint.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/expression.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/invariant.h"
#include "analysis/exec/apply.h"
#include "analysis/exec/callback.h"
#include "analysis/exec/invoke.h"
#include "analysis/exec/lifetime.h"

enum {
    ARGUMENTS_ON_STACK = 16,
};

State *step_enter(Checking *checking, IrSlice parameters, IrSlice names) {
    Domain *domain = checking->domain;
    State *state = state_new(domain->pool);
    for (uint32_t reg = 0; reg < domain->pool->registers; reg++)
        state->regs[reg] = VALUE_UNKNOWN;
    for (uint32_t i = 0; i < parameters.count; i++) {
        AccessPathId access_path =
            access_path_parameter(&domain->access_paths, i, domain->unit->members[parameters.first + i].type);
        IrString name = i < names.count ? domain->unit->members[names.first + i].name : 0;
        domain_path(domain, access_path)->name = name ? atom_of(domain_text(domain, name)) : NULL;
        VEC_PUSH(domain->parameters, access_path);
        SymId id = sym_add_access_path(state, &domain->access_paths, access_path);
        if (!checking->callback && i < domain->pool->registers)
            state->regs[i] = value_of(id);
    }
    checkers_enter(checking, state);
    return state;
}

static Value address_of(Domain *domain, State *state, IrSymbolId id) {
    const FlowWorld *world = domain_world(domain);
    const IrSymbol *symbol = &domain->unit->symbols[id];
    if (symbol->flags & IR_SYMBOL_FUNCTION) {
        SymId function = sym_new(state, KIND_FUNCTION, 0);
        sym_at(state, function)->function = world->callee(world->context, id);
        if (symbol->flags & IR_SYMBOL_WEAK && !(symbol->flags & IR_SYMBOL_DEFINED))
            sym_at(state, function)->range.low = 0;
        return value_of(function);
    }
    AccessPathId global = domain_global(domain, world->global_name(world->context, id));
    AccessPath *access_path = domain_path(domain, global);
    if (!access_path->symbol) {
        access_path->home = domain->at.frame->task;
        access_path->symbol = id;
        access_path->type = symbol->type;
    }
    access_path->flags |= symbol->flags & IR_SYMBOL_CONST ? INPUT_CONSTANT : 0;
    return value_of(sym_of_access_path(state, &domain->access_paths, global));
}

Value step_operand(Domain *domain, State *state, IrOperand operand) {
    if (operand.kind == IR_REGISTER)
        return state->regs[operand.value] = expression_named(state, state->regs[operand.value]);
    if (operand.kind == IR_INTEGER)
        return value_constant(operand.value);
    if (operand.kind == IR_ADDRESS)
        return address_of(domain, state, (IrSymbolId)operand.value);
    SymId id = sym_new(state, operand.kind == IR_LITERAL ? KIND_STATIC : KIND_VALUE, 0);
    if (operand.kind == IR_LITERAL)
        sym_at(state, id)->number = domain_add_literal(domain, (IrString)operand.value);
    return value_of(id);
}

static Value pointer_operand(Domain *domain, State *state, IrOperand operand) {
    Value value = step_operand(domain, state, operand);
    if (value.sym >= SYM_FIRST)
        sym_at(state, value.sym)->flags |= SYM_POINTER;
    return value;
}

static void run_move(Domain *domain, State *state, const IrInstr *instr) {
    Value value = instr->a.kind == IR_UNKNOWN ? VALUE_UNKNOWN : step_operand(domain, state, instr->a);
    SymId old = value_object(state, state->regs[instr->dst]);
    const Sym *replaced = sym_at(state, old);
    if (instr->text && sym_may_be_owned(replaced) && old != value_object(state, value) &&
        instr->a.kind != IR_UNKNOWN && replaced->born && !strcmp(replaced->born->subject, domain->at.subject))
        sym_at(state, old)->died = trace_event(domain, state, EVENT_OVERWRITTEN);
    if (instr->text && instr->member && (instr->flags & IR_POINTER) && value.sym >= SYM_FIRST &&
        (!sym_at(state, value.sym)->born ||
         strcmp(sym_at(state, value.sym)->born->subject, domain->at.subject) != 0))
        trace_alias(domain, state, domain->at.subject);
    state->regs[instr->dst] = value;
}

static Value local_address(Domain *domain, State *state, const IrInstr *instr) {
    SymId id = sym_of_access_path(
        state, &domain->access_paths,
        access_path_local(&domain->access_paths, (IrReg)instr->number, domain->at.frame->height));
    if (!sym_at(state, id)->born)
        sym_at(state, id)->born = trace_event(domain, state, EVENT_DECLARED);
    return value_of(id);
}

static void access(Checking *checking, State *state, Value at, Access how) {
    lifetime_use(checking, state, at);
    AccessPathId access_path = sym_at(state, value_object(state, at))->access_path;
    if (access_path)
        domain_path(checking->domain, access_path)->flags |= INPUT_ACCESSED;
    checkers_access(checking, state, at, how);
}

static Value run_load(Checking *checking, State *state, const IrInstr *instr) {
    Domain *domain = checking->domain;
    Value at = value_plus(pointer_operand(domain, state, instr->a), instr->number);
    bool is_pointer = instr->flags & IR_POINTER;
    const AccessPath *access_path = domain_path_of(domain, sym_at(state, at.sym));
    const FlowWorld *world = &access_path->home->world;
    bool is_constant = access_path->symbol &&
                       world->constant(world->context, access_path->symbol, at.offset).kind != FLOW_VARIES;
    if (!is_constant || (domain_checks_effects(domain) && !(access_path->flags & INPUT_CONSTANT)))
        access(checking, state, at, ACCESS_READ);
    if (at.sym < SYM_FIRST || (instr->flags & IR_INEXACT) ||
        sym_is_killed(sym_at(state, value_object(state, at))))
        return VALUE_UNKNOWN;
    if (!(instr->flags & IR_VOLATILE) || policy_updates_a_count(instr))
        return heap_load(domain, state, at, is_pointer);
    // A volatile local is private all the same, unless its address has escaped.
    const Cell *cell = cell_find(state, at.sym, CELL_DATA, at.offset);
    const AccessPath *stored = cell ? domain_path_of(domain, sym_at(state, cell->value.sym)) : NULL;
    if (cell && stored->kind != PATH_VARARGS &&
        (sym_is_private(sym_at(state, at.sym)) || sym_may_be_owned(sym_at(state, cell->value.sym))))
        return heap_load(domain, state, at, is_pointer);
    return heap_member(domain, state, at.sym, is_pointer);
}

static void run_store(Executor *exec, State *state, const IrInstr *instr) {
    Domain *domain = exec->domain;
    Value at = value_plus(pointer_operand(domain, state, instr->a), instr->number);
    bool is_known = !(instr->flags & IR_INEXACT) && instr->b.kind != IR_UNKNOWN;
    Value value = is_known ? step_operand(domain, state, instr->b) : VALUE_UNKNOWN;
    access(exec->checking, state, at, ACCESS_STORE);
    exec->clears_status |= sym_at(state, at.sym)->kind == KIND_STATIC &&
                           !sym_at(state, at.sym)->access_path && value_equal(value, value_constant(0));
    state->last_work = domain->at.place.instr;
    if (sym_is_killed(sym_at(state, value_object(state, at)))) {
        escape_value(domain, state, value);
        return;
    }
    const Cell *old = at.sym >= SYM_FIRST ? cell_find(state, at.sym, CELL_DATA, at.offset) : NULL;
    const Sym *replaced = old ? sym_at(state, value_object(state, old->value)) : NULL;
    if (replaced && sym_may_be_owned(replaced) && replaced->born)
        domain->at.subject = replaced->born->subject;
    heap_store(domain, state, at, value, instr->flags & IR_POINTER);
}

static void run_copy(Checking *checking, State *state, const IrInstr *instr) {
    Domain *domain = checking->domain;
    Value to = pointer_operand(domain, state, instr->a);
    Value from = instr->op == IR_COPY && instr->b.kind != IR_UNKNOWN
                     ? pointer_operand(domain, state, instr->b)
                     : VALUE_UNKNOWN;
    access(checking, state, from, ACCESS_READ);
    // The instruction's text names only the source.
    const Sym *target = sym_at(state, value_object(state, to));
    if (sym_is_dead(target) && target->died->subject)
        domain->at.subject = target->died->subject;
    access(checking, state, to, ACCESS_WRITE);
    Region region = {to, (uint32_t)instr->number};
    if (instr->op == IR_ZERO)
        heap_zero(domain, state, region);
    else if (!value_equal(to, from))
        heap_copy(domain, state, region,
                  sym_is_killed(sym_at(state, value_object(state, from))) ? VALUE_UNKNOWN : from,
                  instr->type);
}

static bool holds_resources(const State *state, SymId object) {
    EACH_CELL(i, state, object)
        if (cell_kind_is_named(state->cells.at[i].kind) ||
            sym_is_owned_or_killed(sym_at(state, state->cells.at[i].value.sym)))
            return true;
    return false;
}

// An index with few values into an array of resources is tried with each.
static bool split_index(Domain *domain, State *state, const IrInstr *instr, Value base, Value index,
                        States *forks) {
    Range range = value_range(state, index);
    if (range.low == range.high || (int64_t)range.high - range.low >= MAX_INDEX_SPLIT ||
        base.sym < SYM_FIRST || !holds_resources(state, base.sym))
        return false;
    for (int64_t each = range.low; each <= range.high; each++) {
        State *fork = domain_clone(domain, state);
        Range one = range_of((int32_t)each);
        fork->regs[instr->dst] =
            expression_element(fork, base, value_constant((int32_t)each), instr->number, instr->extent);
        if (constraint_confine(domain, fork, index, &one))
            VEC_PUSH(*forks, fork);
        else
            state_drop(domain->pool, fork);
    }
    state_drop(domain->pool, state);
    return true;
}

static bool run_index(Domain *domain, State *state, const IrInstr *instr, States *forks) {
    Value base = pointer_operand(domain, state, instr->a);
    Value index = step_operand(domain, state, instr->b);
    if (policy_files_a_handle(state, base, index))
        escape_value(domain, state, index);
    if (split_index(domain, state, instr, base, index, forks))
        return false;
    state->regs[instr->dst] = expression_element(state, base, index, instr->number, instr->extent);
    return true;
}

static void run_call(Executor *exec, State *state, const IrInstr *instr, States *forks) {
    Domain *domain = exec->domain;
    const IrCall *site = &domain->unit->calls[instr->number];
    Argument room[ARGUMENTS_ON_STACK];
    Argument *args = site->args.count <= COUNT_OF(room)
                         ? room
                         : arena_alloc(domain->arena, site->args.count * sizeof *args);
    for (uint32_t i = 0; i < site->args.count; i++) {
        const IrArg *arg = &domain->unit->args[site->args.first + i];
        uint32_t flags = arg->flags | (arg->flags & IR_AGGREGATE ? IR_POINTER : 0);
        args[i] = (Argument){.value = step_operand(domain, state, arg->value),
                             .flags = flags,
                             .extent = arg->extent,
                             .pointee = arg->pointee,
                             .slot = arg->slot,
                             .place = i + 1,
                             .is_written_constant = arg->value.kind == IR_INTEGER,
                             .text = domain_text(domain, arg->text)};
        if ((flags & IR_POINTER) && args[i].value.sym >= SYM_FIRST &&
            !sym_may_be_owned(sym_at(state, args[i].value.sym)))
            sym_at(state, args[i].value.sym)->flags |= SYM_POINTER;
        args[i].flags |= site->fixed && i >= site->fixed ? ARGUMENT_VARIADIC : 0;
        if (flags & IR_AGGREGATE)
            args[i].text = arena_format(domain->arena, "&%s", args[i].text);
    }
    Call call = {.name = domain->at.subject,
                 .target = domain_text(domain, instr->member),
                 .self_text = domain->at.subject,
                 .args = args,
                 .count = site->args.count,
                 .fixed = site->fixed < site->args.count ? site->fixed : site->args.count,
                 .self = step_operand(domain, state, instr->a),
                 .object =
                     instr->flags & IR_AGGREGATE ? step_operand(domain, state, instr->b) : VALUE_UNKNOWN,
                 .dst = instr->dst,
                 .flags = instr->flags |
                          (bit_test(domain->at.frame->cfg->unread, domain->at.instr) ? IR_DISCARDED : 0)};
    state->last_work = domain->at.place.instr;
    invoke_site(exec, state, &call, site, forks);
}

// "p" for "p->member", and "&s" for "s.member".
static const char *record_text(Domain *domain, const char *access) {
    size_t end = strlen(access);
    while (end && access[end - 1] != '.' && access[end - 1] != '>')
        end--;
    if (end < 2)
        return access;
    return access[end - 1] == '.' ? arena_format(domain->arena, "&%.*s", (int)end - 1, access)
                                  : arena_string(domain->arena, access, end - 2);
}

static bool run_guard(Executor *exec, State *state, const IrInstr *instr, States *forks) {
    Domain *domain = exec->domain;
    const FlowWorld *world = domain_world(domain);
    const Contract *contract = world->decl_contract(world->context, (IrDeclId)instr->number);
    if (!contract)
        return true;
    Argument record = {.value = step_operand(domain, state, instr->a),
                       .flags = IR_POINTER,
                       .text = record_text(domain, domain->at.subject)};
    Call call = {.contract = contract,
                 .target = "",
                 .self_text = domain->at.subject,
                 .args = &record,
                 .count = 1,
                 .fixed = 1,
                 .dst = IR_NO_REG,
                 .is_guard = true,
                 .name = domain_text(domain, domain->unit->decls[instr->number].name)};
    apply_contract(exec, state, &call, forks);
    return false;
}

static void run_rare(Checking *checking, State *state, const IrInstr *instr) {
    Domain *domain = checking->domain;
    if (instr->op == IR_SCOPE_END) {
        AccessPathId local =
            access_path_local(&domain->access_paths, (IrReg)instr->number, domain->at.frame->height);
        checkers_end_scope(checking, state, local);
        SymId id = sym_find(state, local);
        if (id)
            resource_end_scope(domain, state, id);
        return;
    }
    Value value = step_operand(domain, state, instr->a);
    const Sym *sym = sym_at(state, value.sym);
    if (instr->op == IR_FORGET) {
        havoc_by_unknown_code(domain, state, (Region){value, 0}, 0);
    } else if (instr->op == IR_VARARGS) {
        SymId varargs = sym_of_access_path(state, &domain->access_paths,
                                           access_path_root(&domain->access_paths, PATH_VARARGS, 0, NULL));
        heap_store(domain, state, value, value_of(varargs), true);
        modref_add_use(domain, state, sym_at(state, varargs)->access_path);
    } else if (sym->kind == KIND_FUNCTION) {
        if (domain->pass != PASS_REPLAY)
            callback_check(checking, sym->function, (IrDeclId)instr->number);
    }
}

// A path on which NULL is read or written through goes no further.
static bool survives_access(Domain *domain, State *state, const IrInstr *instr) {
    Value base = instr->a.kind == IR_REGISTER ? state->regs[instr->a.value] : VALUE_UNKNOWN;
    Sym *sym = sym_at(state, base.sym);
    if (base.sym == SYM_CONSTANT ? !base.offset : range_is(&sym->range, 0)) {
        state_drop(domain->pool, state);
        return false;
    }
    if (sym->kind == KIND_FRESH)
        range_exclude(&sym->range, 0, 0);
    return true;
}

bool step_run(Executor *exec, State *state, const IrInstr *instr, States *forks) {
    Domain *domain = exec->domain;
    assert(instr == domain_running(domain));
    invariant_assert(domain->pool, state);
    if ((instr->op == IR_LOAD || instr->op == IR_STORE) && !survives_access(domain, state, instr))
        return false;
    Value *regs = state->regs;
    switch (instr->op) {
    case IR_MOVE:
        run_move(domain, state, instr);
        return true;
    case IR_LOCAL:
        regs[instr->dst] = local_address(domain, state, instr);
        return true;
    case IR_OFFSET:
        regs[instr->dst] = value_plus(pointer_operand(domain, state, instr->a), instr->number);
        if (instr->member && sym_at(state, regs[instr->dst].sym)->access_path)
            domain_path_of(domain, sym_at(state, regs[instr->dst].sym))->flags |= INPUT_ACCESSED;
        return true;
    case IR_INDEX:
        return run_index(domain, state, instr, forks);
    case IR_LOAD:
        regs[instr->dst] = run_load(exec->checking, state, instr);
        return true;
    case IR_STORE:
        run_store(exec, state, instr);
        return true;
    case IR_COPY:
    case IR_ZERO:
        run_copy(exec->checking, state, instr);
        return true;
    case IR_BINARY: {
        Value a = step_operand(domain, state, instr->a);
        Value b = step_operand(domain, state, instr->b);
        regs[instr->dst] = expression_binary(domain, state, instr->detail, instr->flags & IR_UNSIGNED, a, b);
        return true;
    }
    case IR_NARROW:
        regs[instr->dst] = expression_narrow(state, step_operand(domain, state, instr->a), instr->number,
                                             instr->flags & IR_UNSIGNED);
        return true;
    case IR_CALL:
        run_call(exec, state, instr, forks);
        return false;
    case IR_GUARD:
        return run_guard(exec, state, instr, forks);
    default:
        run_rare(exec->checking, state, instr);
        return true;
    }
}

Value step_result(Checking *checking, State *state, const IrInstr *instr) {
    Domain *domain = checking->domain;
    Value result = instr->a.kind == IR_UNKNOWN ? VALUE_UNKNOWN : step_operand(domain, state, instr->a);
    bool is_aggregate = instr->flags & IR_AGGREGATE;
    if (is_aggregate) {
        lifetime_use(checking, state, result);
        Value holder = value_of(sym_new(state, KIND_FRESH, SYM_POINTER));
        range_limit(&sym_at(state, holder.sym)->range, 3, INT32_MAX);
        heap_copy(domain, state, (Region){holder, ir_type(domain->unit, instr->type)->size}, result,
                  instr->type);
        result = holder;
    }
    domain->returns_aggregate |= is_aggregate;
    return result;
}
