// A function fits a function-pointer type if a body that only calls it keeps that type's contract.
#include <stdlib.h>

#include "analysis/flow/call.h"
#include "analysis/flow/exits.h"
#include "analysis/flow/step.h"
#include "analysis/flow/story.h"

static void run_body(Solver *inner, const FlowCallee *function, const IrType *type, IrSlice names) {
    const IrUnit *unit = inner->unit;
    State *state = step_enter(inner, type->members, names);
    Argument *args = arena_alloc(inner->arena, (inner->parameters.count + 1) * sizeof *args);
    for (uint32_t i = 0; i < inner->parameters.count; i++) {
        const Origin origin = *solver_origin(inner, inner->parameters.at[i]);
        args[i] =
            (Argument){.value = value_of(sym_of_origin(state, &inner->origins, inner->parameters.at[i])),
                       .flags = origin.flags & ORIGIN_POINTER ? IR_POINTER : 0,
                       .text = origin.name ? origin.name : "the argument"};
    }
    SymId self = sym_new(state, KIND_FUNCTION, 0);
    sym_at(state, self)->function = function;
    Call call = {.name = function->name,
                 .target = "",
                 .self_text = function->name,
                 .args = args,
                 .count = inner->parameters.count,
                 .fixed = inner->parameters.count,
                 .dst = 0,
                 .flags = ir_type(unit, type->target)->kind == IR_TYPE_POINTER ? IR_POINTER : 0};
    States after = {0};
    call_function(inner, state, &call, value_of(self), &after);
    inner->call = NULL;
    for (uint32_t i = 0; i < after.count; i++)
        exit_return(inner, after.at[i], after.at[i]->regs[0], false);
    free(after.at);
}

void callback_check(Solver *solver, const FlowCallee *function, IrDeclId id) {
    const FlowWorld *world = solver_world(solver);
    const IrDecl *decl = &solver->unit->decls[id];
    const Contract *contract = world->decl_contract(world->context, id);
    const IrType *type = ir_type(solver->unit, decl->type);
    solver->subject = function->name;
    if (!contract || type->kind != IR_TYPE_FUNCTION || function->is_pending)
        return;
    if (!function->contract) {
        story_doubt(solver, "nothing is known of '%s', so it may not fit its type", function->name);
        return;
    }
    Solver inner;
    solver_start(&inner, solver->task, solver->graph, solver->pool, solver->arena);
    inner.declared = contract;
    inner.pass = PASS_EXACT;
    inner.place = solver->place;
    inner.instr = solver->instr;
    inner.callback = arena_format(solver->arena, "'%s' does not fit '%s'", function->name,
                                  solver_text(solver, decl->name));
    run_body(&inner, function, type, decl->parameters);
    for (uint32_t i = 0; i < inner.drafts.count; i++) {
        const FlowFinding *found = &inner.drafts.at[i].finding;
        Draft *draft = story_report(solver, found->rule, "%s", found->text);
        if (draft) {
            draft->finding.clues.standing = FLOW_CERTAIN;
            draft->finding.callee = found->callee;
            draft->finding.clause = found->clause;
            draft->finding.dimension = found->dimension;
        }
    }
    solver_free(&inner);
}
