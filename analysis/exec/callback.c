// A function fits a function-pointer type if a body that only calls it keeps that type's contract. This runs
// such a body, with an executor of its own.
#include "analysis/exec/callback.h"

#include <stdlib.h>

#include "analysis/checkers/checkers.h"
#include "analysis/domain/state/value.h"
#include "analysis/exec/invoke.h"
#include "analysis/exec/returns.h"
#include "analysis/exec/step.h"

static void drop_state(void *pool, State *state) {
    state_drop(pool, state);
}

static void run_body(Executor *exec, const FlowCallee *function, const IrType *type, IrSlice names) {
    Domain *domain = exec->domain;
    const IrUnit *unit = domain->unit;
    State *state = step_enter(exec->checking, type->members, names);
    Argument *args = arena_alloc(domain->arena, (domain->parameters.count + 1) * sizeof *args);
    for (uint32_t i = 0; i < domain->parameters.count; i++) {
        const AccessPath access_path = *domain_path(domain, domain->parameters.at[i]);
        args[i] = (Argument){
            .value = value_of(sym_of_access_path(state, &domain->access_paths, domain->parameters.at[i])),
            .flags = access_path.flags & INPUT_POINTER ? IR_POINTER : 0,
            .text = access_path.name ? access_path.name : "the argument"};
    }
    SymId self = sym_new(state, KIND_FUNCTION, 0);
    sym_at(state, self)->function = function;
    Call call = {.name = function->name,
                 .target = "",
                 .self_text = function->name,
                 .args = args,
                 .count = domain->parameters.count,
                 .fixed = domain->parameters.count,
                 .dst = 0,
                 .flags = ir_type(unit, type->target)->kind == IR_TYPE_POINTER ? IR_POINTER : 0};
    States after = {0};
    invoke_value(exec, state, &call, value_of(self), &after);
    domain->at.call = NULL;
    for (uint32_t i = 0; i < after.count; i++)
        returns_run(exec->checking, after.at[i], after.at[i]->regs[0], false, drop_state, domain->pool);
    free(after.at);
}

void callback_check(Checking *checking, const FlowCallee *function, IrDeclId id) {
    Domain *domain = checking->domain;
    const FlowWorld *world = domain_world(domain);
    const IrDecl *decl = &domain->unit->decls[id];
    const Contract *contract = world->decl_contract(world->context, id);
    const IrType *type = ir_type(domain->unit, decl->type);
    domain->at.subject = function->name;
    if (!contract || type->kind != IR_TYPE_FUNCTION || function->is_pending)
        return;
    if (!function->contract) {
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_CALLBACK, .name = function->name});
        return;
    }
    Executor *inner = executor_new(domain->task, domain->cfg, domain->pool, domain->arena);
    inner->domain->declared = contract;
    inner->domain->pass = PASS_EXACT;
    inner->domain->at.place = domain->at.place;
    inner->domain->at.instr = domain->at.instr;
    inner->checking->callback = function->name;
    inner->checking->callback_type = domain_text(domain, decl->name);
    run_body(inner, function, type, decl->parameters);
    checkers_take_losses(inner->checking);
    for (uint32_t i = 0; i < inner->checking->candidates.count; i++) {
        const Candidate *found = &inner->checking->candidates.at[i];
        Candidate *raised = candidate_raise(checking, *found);
        if (raised) {
            raised->callee = found->callee;
            raised->clause = found->clause;
        }
    }
    executor_free(inner);
}
