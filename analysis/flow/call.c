// Finds the contract for a call, and stands in for it where there is none.
#include "analysis/flow/call.h"

#include <string.h>

#include "analysis/flow/effects.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/story.h"

enum {
    MAX_CALL_DEPTH = 6,
    MAX_INNER_CALLS = 48 // that the contracts of one call make
};

static void focus_argument(Solver *solver, const Argument *arg) {
    solver->path = 0;
    solver->subject = arg->text + (*arg->text == '&');
    solver->place.argument = arg->place;
}

static void use_argument(Solver *solver, State *state, const Argument *arg) {
    const Sym *sym = sym_at(state, arg->value.sym);
    const Origin *origin = solver_origin(solver, sym->origin);
    focus_argument(solver, arg);
    if ((arg->flags & (IR_POINTER | ARGUMENT_VARIADIC)) == ARGUMENT_VARIADIC)
        return; // a number that is printed
    if ((arg->flags & IR_POINTER) || (origin->kind == PATH_PARAMETER && !(origin->flags & ORIGIN_NO_HANDLE)))
        resource_use(solver, state, arg->value);
    else if (!arg->value.offset)
        resource_check_alive(solver, state, arg->value.sym);
}

void call_pass_to_unknown(Solver *solver, State *state, const Argument *arg) {
    use_argument(solver, state, arg);
    Region region = {arg->value, arg->extent};
    const IrType *pointee = ir_type(solver->unit, arg->pointee);
    if (arg->flags & IR_TO_CONST)
        heap_doubt_if_tracked(solver, state, value_object(state, arg->value));
    if (!(arg->flags & IR_TO_CONST))
        heap_forget(solver, state, region, arg->pointee);
    else if (pointee->kind != IR_TYPE_INTEGER && pointee->kind != IR_TYPE_OTHER)
        heap_forget_contents(solver, state, region);
}

void call_unknown_code(Solver *solver, State *state, bool calls_back) {
    heap_blur_globals(solver, state, BLURRED_EXTERN | BLURRED_NUMBERS | (calls_back ? BLURRED_STATIC : 0));
    solver->flags |= CONTRACT_OPAQUE | (calls_back ? CONTRACT_CHANGES_GLOBALS : 0);
    effects_unknown(solver);
}

static void finish(Solver *solver, State *state, const Call *call, States *out) {
    if (call->flags & IR_AGGREGATE)
        heap_blur(solver, state, (Region){call->object, 0}, false);
    if (call->dst != IR_NO_REG)
        state->regs[call->dst] =
            value_of(sym_new(state, KIND_VALUE, call->flags & IR_POINTER ? SYM_POINTER : 0));
    VEC_PUSH(*out, state);
}

static void call_unknown(Solver *solver, State *state, const Call *call, States *out) {
    bool calls_back = !call->callee;
    solver->call = NULL;
    solver->witness.callee = 0;
    for (uint32_t i = 0; i < call->count && !call->only_kills; i++) {
        calls_back |= sym_at(state, call->args[i].value.sym)->kind == KIND_FUNCTION;
        call_pass_to_unknown(solver, state, &call->args[i]);
    }
    solver->place.argument = 0;
    call_unknown_code(solver, state, calls_back);
    finish(solver, state, call, out);
}

static void call_callee(Solver *solver, State *state, Call *call, const FlowCallee *callee, States *out) {
    call->callee = callee;
    call->contract = callee->contract;
    call->name = callee->name ? callee->name : call->name;
    if (solver->descend && !call->depth && solver->descend(solver, state, call))
        return;
    if (callee->is_pending && !call->only_kills) {
        solver->is_cut = true;
        state_drop(solver->pool, state);
    } else if (callee->contract && !callee->is_pending && call->depth < MAX_CALL_DEPTH &&
               (!call->depth || ++solver->inner_calls < MAX_INNER_CALLS)) {
        call_apply(solver, state, call, out);
    } else {
        call_unknown(solver, state, call, out);
    }
}

static bool same_call(const Called *a, const Called *b) {
    bool same =
        a->function == b->function && a->count == b->count && !((a->flags ^ b->flags) & ~CLAUSE_MAYBE);
    for (uint32_t i = 0; same && i < a->count; i++)
        same = a->arguments[i] == b->arguments[i] && a->offsets[i] == b->offsets[i];
    return same;
}

static bool record_call(Solver *solver, Called called) {
    for (uint32_t i = 0; i < solver->called_count; i++)
        if (same_call(&solver->called[i], &called))
            return true;
    if (solver->called_count == MAX_CALLED)
        return false;
    solver->called[solver->called_count++] = called;
    return true;
}

// The caller chose the function, so the caller applies its contract: the summary says CALLS.
static bool defer_to_caller(Solver *solver, State *state, const Call *call, Value function, States *out) {
    const Origin *origin = solver_origin(solver, sym_at(state, function.sym)->origin);
    if (!origin->kind || solver_origin(solver, origin->root)->kind != PATH_PARAMETER || origin->depth > 1 ||
        call->count > MAX_CALLED_ARGUMENTS)
        return false;
    Called called = {.function = sym_at(state, function.sym)->origin,
                     .count = call->count,
                     .flags = (call->flags & CALL_PARALLEL ? CLAUSE_PARALLEL : 0) |
                              (call->only_kills ? CLAUSE_SPAWNED : 0) |
                              (call->is_uncertain ? CLAUSE_MAYBE : 0),
                     .witness = {solver->place.instr + 1, 0, 0}};
    for (uint32_t i = 0; i < call->count; i++) {
        const Sym *sym = sym_at(state, call->args[i].value.sym);
        uint32_t index = cell_seek(state, call->args[i].value.sym, SLOT_NAMED, INT32_MIN);
        // The caller would see the object's state as it was before this function changed it.
        if (solver_is_input(solver, sym) && !cell_belongs(state, index, call->args[i].value.sym)) {
            called.arguments[i] = sym->origin;
            called.offsets[i] = call->args[i].value.offset;
        }
    }
    if (!record_call(solver, called))
        return false;
    sym_at(state, function.sym)->flags |= SYM_CALLED;
    solver->call = NULL;
    for (uint32_t i = 0; i < call->count && !call->only_kills; i++) {
        const Argument *arg = &call->args[i];
        focus_argument(solver, arg);
        if (!called.arguments[i]) {
            call_pass_to_unknown(solver, state, arg);
        } else if (!resource_check_alive(solver, state, arg->value.sym) &&
                   (arg->flags & (IR_POINTER | IR_TO_CONST)) == IR_POINTER) {
            ownership_havoc(&sym_at(state, arg->value.sym)->ownership);
            heap_blur_unseen(solver, state, (Region){arg->value, arg->extent}, false);
        }
    }
    heap_blur_globals(solver, state, BLURRED_EXTERN | BLURRED_NUMBERS | BLURRED_STATIC);
    finish(solver, state, call, out);
    return true;
}

void call_function(Solver *solver, State *state, Call *call, Value function, States *out) {
    const Sym *sym = sym_at(state, function.sym);
    call->self = function;
    solver->wants_exact |= (sym->inexact & INEXACT_VALUE) && !sym->roots;
    if (sym->kind == KIND_FUNCTION)
        call_callee(solver, state, call, sym->function, out);
    else if (!defer_to_caller(solver, state, call, function, out))
        call_unknown(solver, state, call, out);
}

static void call_indirect(Solver *solver, State *state, Call *call, const IrCall *site, States *out) {
    const FlowWorld *world = solver_world(solver);
    const Sym *sym = sym_at(state, call->self.sym);
    bool is_parameter = solver_origin(solver, sym->origin)->kind == PATH_PARAMETER;
    solver->wants_exact |= (sym->inexact & INEXACT_VALUE) && !sym->roots;
    FlowTargets targets = site->slot ? world->targets(world->context, site->slot) : (FlowTargets){0};
    bool is_telling = false;
    const FlowCallee *agreed =
        targets.count ? targets_agreed(solver, targets, call->count, &is_telling) : NULL;
    bool prefers_targets = agreed && is_telling && !(is_parameter && targets.is_open);
    if (!prefers_targets && defer_to_caller(solver, state, call, call->self, out))
        return;
    if (!prefers_targets && (!agreed || targets.is_open)) {
        call_unknown(solver, state, call, out);
        return;
    }
    if (targets.is_open)
        story_doubt(solver, "'%s' may have been replaced by a function that is not known", call->self_text);
    if (!agreed->name) {
        FlowCallee named = *agreed;
        named.name = call->self_text;
        agreed = arena_copy(solver->arena, &named, sizeof named);
    }
    const Sym *pointer = sym_at(state, call->self.sym);
    call->is_guessed = strchr(solver_text(solver, site->slot), '.') && !range_meets(&pointer->range, 0, 0) &&
                       solver_root(solver, pointer)->kind != PATH_GLOBAL;
    call_callee(solver, state, call, agreed, out);
}

void call_run(Solver *solver, State *state, Call *call, const IrCall *site, States *out) {
    const FlowWorld *world = solver_world(solver);
    call->contract = site->decl ? world->decl_contract(world->context, site->decl) : NULL;
    solver->subject = call->self_text;
    solver->inner_calls = 0;
    if (call->contract) {
        call_apply(solver, state, call, out);
    } else if (sym_at(state, call->self.sym)->kind == KIND_FUNCTION) {
        call_callee(solver, state, call, sym_at(state, call->self.sym)->function, out);
    } else {
        resource_check_alive(solver, state, value_object(state, call->self));
        call_indirect(solver, state, call, site, out);
    }
    solver->call = NULL;
}
