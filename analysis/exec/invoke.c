// Finds the contract for a call, and stands in for it where there is none.
//
// A contract may itself make calls. Their depth and number are limited, and past that the callee counts as
// unknown.
#include "analysis/exec/invoke.h"

#include <string.h>

#include "analysis/checkers/checkers.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"
#include "analysis/exec/apply.h"
#include "analysis/exec/hooks.h"
#include "analysis/exec/lifetime.h"
#include "analysis/exec/targets.h"

static void focus_argument(Domain *domain, const Argument *arg) {
    domain->at.path = 0;
    domain->at.subject = arg->text + (*arg->text == '&');
    domain->at.place.argument = arg->place;
}

static void use_argument(Checking *checking, State *state, const Argument *arg) {
    const Sym *sym = sym_at(state, arg->value.sym);
    const AccessPath *access_path = domain_path_of(checking->domain, sym);
    focus_argument(checking->domain, arg);
    if ((arg->flags & (IR_POINTER | ARGUMENT_VARIADIC)) == ARGUMENT_VARIADIC)
        return; // a number that is printed
    if ((arg->flags & IR_POINTER) ||
        (access_path->kind == PATH_PARAMETER && !(access_path->flags & INPUT_NO_HANDLE)))
        lifetime_use(checking, state, arg->value);
    else if (!arg->value.offset)
        checkers_use(checking, state, arg->value.sym);
}

void invoke_pass_to_unknown(Checking *checking, State *state, const Argument *arg) {
    Domain *domain = checking->domain;
    use_argument(checking, state, arg);
    Region region = {arg->value, arg->extent};
    const IrType *pointee = ir_type(domain->unit, arg->pointee);
    if (arg->flags & IR_TO_CONST)
        havoc_doubt_if_tracked(domain, state, value_object(state, arg->value));
    if (!(arg->flags & IR_TO_CONST))
        havoc_by_unknown_code(domain, state, region, arg->pointee);
    else if (pointee->kind != IR_TYPE_INTEGER && pointee->kind != IR_TYPE_OTHER)
        havoc_contents(domain, state, region);
}

void invoke_unknown_code(Checking *checking, State *state, bool calls_back) {
    havoc_globals(checking->domain, state, HAVOC_EXTERN | HAVOC_NUMBERS | (calls_back ? HAVOC_STATIC : 0));
    checking->domain->modref.flags |= CONTRACT_OPAQUE | (calls_back ? CONTRACT_CHANGES_GLOBALS : 0);
    checkers_access(checking, state, VALUE_UNKNOWN, ACCESS_UNKNOWN);
}

static void finish(Domain *domain, State *state, const Call *call, States *out) {
    if (call->flags & IR_AGGREGATE)
        havoc_region(domain, state, (Region){call->object, 0}, false);
    if (call->dst != IR_NO_REG)
        state->regs[call->dst] =
            value_of(sym_new(state, KIND_VALUE, call->flags & IR_POINTER ? SYM_POINTER : 0));
    VEC_PUSH(*out, state);
}

static void call_unknown(Checking *checking, State *state, const Call *call, States *out) {
    Domain *domain = checking->domain;
    bool calls_back = !call->callee;
    domain->at.call = NULL;
    domain->at.witness.callee = 0;
    for (uint32_t i = 0; i < call->count && !call->only_kills; i++) {
        calls_back |= sym_at(state, call->args[i].value.sym)->kind == KIND_FUNCTION;
        invoke_pass_to_unknown(checking, state, &call->args[i]);
    }
    domain->at.place.argument = 0;
    invoke_unknown_code(checking, state, calls_back);
    finish(domain, state, call, out);
}

static void call_callee(Executor *exec, State *state, Call *call, const FlowCallee *callee, States *out) {
    call->callee = callee;
    call->contract = callee->contract;
    call->name = callee->name ? callee->name : call->name;
    if (exec->descend && !call->depth && exec->descend(exec->descend_context, state, call))
        return;
    if (callee->is_pending && !call->only_kills) {
        exec->domain->precision.is_cut = true;
        state_drop(exec->domain->pool, state);
    } else if (callee->contract && !callee->is_pending && call->depth < MAX_CALL_DEPTH &&
               (!call->depth || ++exec->inner_calls < MAX_INNER_CALLS)) {
        apply_contract(exec, state, call, out);
    } else {
        call_unknown(exec->checking, state, call, out);
    }
}

static bool same_call(const Called *a, const Called *b) {
    bool same =
        a->function == b->function && a->count == b->count && !((a->flags ^ b->flags) & ~CLAUSE_MAYBE);
    for (uint32_t i = 0; same && i < a->count; i++)
        same = a->arguments[i] == b->arguments[i] && a->offsets[i] == b->offsets[i];
    return same;
}

static bool record_call(Domain *domain, Called called) {
    for (uint32_t i = 0; i < domain->modref.called_count; i++)
        if (same_call(&domain->modref.called[i], &called))
            return true;
    if (domain->modref.called_count == MAX_CALLED)
        return false;
    domain->modref.called[domain->modref.called_count++] = called;
    return true;
}

// The caller chose the function, so the caller applies its contract: the summary says CALLS.
static bool defer_to_caller(Checking *checking, State *state, const Call *call, Value function, States *out) {
    Domain *domain = checking->domain;
    const AccessPath *access_path = domain_path_of(domain, sym_at(state, function.sym));
    if (!access_path->kind || domain_path(domain, access_path->root)->kind != PATH_PARAMETER ||
        access_path->depth > 1 || call->count > MAX_CALLED_ARGUMENTS)
        return false;
    Called called = {.function = sym_at(state, function.sym)->access_path,
                     .count = call->count,
                     .flags = (call->flags & CALL_PARALLEL ? CLAUSE_PARALLEL : 0) |
                              (call->only_kills ? CLAUSE_SPAWNED : 0) |
                              (call->is_uncertain ? CLAUSE_MAYBE : 0),
                     .witness = {domain->at.place.instr + 1, 0, 0}};
    for (uint32_t i = 0; i < call->count; i++) {
        const Sym *sym = sym_at(state, call->args[i].value.sym);

        // The caller would see the object's state as it was before this function changed it.
        if (domain_is_input(domain, sym) && !cell_has_named(state, call->args[i].value.sym)) {
            called.arguments[i] = sym->access_path;
            called.offsets[i] = call->args[i].value.offset;
        }
    }
    if (!record_call(domain, called))
        return false;
    sym_at(state, function.sym)->flags |= SYM_CALLED;
    domain->at.call = NULL;
    for (uint32_t i = 0; i < call->count && !call->only_kills; i++) {
        const Argument *arg = &call->args[i];
        focus_argument(domain, arg);
        if (!called.arguments[i]) {
            invoke_pass_to_unknown(checking, state, arg);
        } else if (!checkers_use(checking, state, arg->value.sym) &&
                   (arg->flags & (IR_POINTER | IR_TO_CONST)) == IR_POINTER) {
            ownership_havoc(&sym_at(state, arg->value.sym)->ownership);
            havoc_unrecorded(domain, state, (Region){arg->value, arg->extent}, false);
        }
    }
    havoc_globals(domain, state, HAVOC_EXTERN | HAVOC_NUMBERS | HAVOC_STATIC);
    finish(domain, state, call, out);
    return true;
}

void invoke_value(Executor *exec, State *state, Call *call, Value function, States *out) {
    const Sym *sym = sym_at(state, function.sym);
    call->self = function;
    exec->domain->precision.wants_exact |= (sym->inexact & INEXACT_VALUE) && !sym->roots;
    if (sym->kind == KIND_FUNCTION)
        call_callee(exec, state, call, sym->function, out);
    else if (!defer_to_caller(exec->checking, state, call, function, out))
        call_unknown(exec->checking, state, call, out);
}

static void call_indirect(Executor *exec, State *state, Call *call, const IrCall *site, States *out) {
    Domain *domain = exec->domain;
    const FlowWorld *world = domain_world(domain);
    const Sym *sym = sym_at(state, call->self.sym);
    bool is_parameter = domain_path_of(domain, sym)->kind == PATH_PARAMETER;
    domain->precision.wants_exact |= (sym->inexact & INEXACT_VALUE) && !sym->roots;
    FlowTargets targets = site->slot ? world->targets(world->context, site->slot) : (FlowTargets){0};
    targets = hooks_without_stubs(domain, targets);
    const FlowCallee *fallback = targets.count ? NULL : hooks_fallback(domain);
    if (fallback)
        targets = (FlowTargets){&fallback, 1, true};
    bool moves_ownership = false;
    const FlowCallee *agreed =
        targets.count ? targets_agreed(domain, targets, call->count, &moves_ownership) : NULL;
    bool prefers_targets = agreed && moves_ownership && !(is_parameter && targets.is_open);
    if (!prefers_targets && defer_to_caller(exec->checking, state, call, call->self, out))
        return;
    if (!prefers_targets && (!agreed || targets.is_open)) {
        call_unknown(exec->checking, state, call, out);
        return;
    }
    if (targets.is_open)
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_HOOK, .name = call->self_text});
    if (!agreed->name) {
        FlowCallee named = *agreed;
        named.name = call->self_text;
        agreed = arena_copy(domain->arena, &named, sizeof named);
    }
    const Sym *pointer = sym_at(state, call->self.sym);
    call->is_guessed = strchr(domain_text(domain, site->slot), '.') && !range_meets(&pointer->range, 0, 0) &&
                       domain_root(domain, pointer)->kind != PATH_GLOBAL;
    call_callee(exec, state, call, agreed, out);
}

void invoke_site(Executor *exec, State *state, Call *call, const IrCall *site, States *out) {
    const FlowWorld *world = domain_world(exec->domain);
    call->contract = site->decl ? world->decl_contract(world->context, site->decl) : NULL;
    exec->domain->at.subject = call->self_text;
    exec->inner_calls = 0;
    if (call->contract) {
        apply_contract(exec, state, call, out);
    } else if (sym_at(state, call->self.sym)->kind == KIND_FUNCTION) {
        call_callee(exec, state, call, sym_at(state, call->self.sym)->function, out);
    } else {
        checkers_use(exec->checking, state, value_object(state, call->self));
        call_indirect(exec, state, call, site, out);
    }
    exec->domain->at.call = NULL;
}
