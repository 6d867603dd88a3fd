#include "analysis/summaries/export.h"

#include <stdlib.h>

#include "analysis/flow/facts.h"
#include "analysis/summaries/exporter.h"
#include "analysis/summaries/gist.h"

enum {
    MAX_TESTED_INPUTS = 6
};

static void start_builder(const FlowTask *task, ContractBuilder *builder) {
    if (task->declared) {
        builder_start_from(builder, task->declared);
        return;
    }
    builder_start(builder);
    IrSlice parameters = task->function->parameters;
    for (uint32_t i = 0; i < parameters.count; i++)
        VEC_PUSH(builder->parameters,
                 atom_of(ir_string(task->unit, task->unit->members[parameters.first + i].name)));
}

static void keep_gist(ContractBuilder *builder, const Contract *unsettled) {
    const Clause *fresh = gist_on_every_call(unsettled, CLAUSE_FRESH, 0);
    if (fresh)
        gist_add(builder, unsettled, *fresh);
    for (uint32_t i = 0; i < unsettled->parameter_count && i < CONTRACT_VARARGS_BIT; i++) {
        const Clause *kill = gist_on_every_call(unsettled, CLAUSE_KILL, i);
        if (!kill)
            continue;
        gist_add(builder, unsettled, *kill);
        PathId killed = builder_path(builder, unsettled->paths[kill->a]);
        PathId contents =
            builder_path(builder, (Path){.kind = PATH_DEEP, .is_pointer = true, .parent = killed});
        builder_clause(builder, (Clause){.kind = CLAUSE_FORGETS, .a = contents});
        builder->named |= (uint64_t)1 << i;
    }
}

static bool never_returns(const FlowTask *task, const IrInstr *instr) {
    if (instr->op != IR_CALL || instr->a.kind != IR_ADDRESS)
        return false;
    const Contract *contract = task->world.callee(task->world.context, (IrSymbolId)instr->a.value)->contract;
    return contract && (contract->flags & CONTRACT_NORETURN);
}

// For all that the control flow alone shows.
static bool may_return(const FlowTask *task) {
    const IrUnit *unit = task->unit;
    uint32_t *pending = memory_zeroed(task->function->blocks.count, sizeof *pending);
    bool *is_reached = memory_zeroed(task->function->blocks.count, sizeof *is_reached);
    bool returns = false;
    is_reached[0] = true;
    for (uint32_t count = 1; count && !returns;) {
        const IrBlock *block = &unit->blocks[task->function->blocks.first + pending[--count]];
        const IrInstr *instr = &unit->instrs[block->instrs.first];
        while (instr->op < IR_JUMP && !never_returns(task, instr))
            instr++;
        returns = instr->op == IR_RETURN;
        for (uint32_t i = 0; instr->op >= IR_JUMP && i < block->edges.count; i++) {
            uint32_t next = unit->edges[block->edges.first + i].block;
            if (!is_reached[next])
                pending[count++] = next;
            is_reached[next] = true;
        }
    }
    free(pending);
    free(is_reached);
    return returns;
}

const Contract *flow_vague_summary(const FlowTask *task, const Contract *unsettled, Arena *arena) {
    ContractBuilder builder;
    start_builder(task, &builder);
    if (unsettled && !task->declared)
        keep_gist(&builder, unsettled);
    if (!(builder.flags & (CONTRACT_EFFECTS | CONTRACT_TRUSTED)))
        builder.flags |= CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS;
    if (!(builder.flags & CONTRACT_TRUSTED) && !may_return(task))
        builder.flags |= CONTRACT_NORETURN;
    return builder_finish(&builder, arena);
}

// 2 if the input's range rules another outcome out, 1 if it only is narrower than there.
static int worth_testing(const Solver *solver, const Sym *sym) {
    int worth = 0;
    for (uint32_t i = 0; i < solver->outcomes.count; i++) {
        const State *other = solver->outcomes.at[i];
        SymId twin = sym_find(other, sym->origin);
        Range range = twin ? sym_at(other, twin)->range : range_any();
        if (!range_overlap(&sym->range, &range))
            return 2;
        worth |= !range_within(&range, &sym->range);
    }
    // A function that does not return for some arguments tells its caller about them.
    return worth ||
           (solver->stops && !solver->is_cut && solver_origin(solver, sym->origin)->kind == PATH_PARAMETER);
}

static void add_relation(Exporter *exporter, const State *state, const Sym *sym, Conditions *conditions) {
    const Solver *solver = exporter->solver;
    const Sym *a = sym_at(state, sym->a.sym);
    const Sym *b = sym_at(state, sym->b.sym);
    if (!solver_is_input(solver, a) || sym->a.offset || conditions->count == MAX_CONDITIONS)
        return;
    if (sym->op == IR_SUB && solver_is_input(solver, b) && !sym->b.offset)
        naming_range(conditions, naming_origin(exporter, a->origin).path,
                     naming_origin(exporter, b->origin).path, &sym->range);
    if ((sym->op == IR_AND || sym->op == IR_XOR) && sym->b.sym == SYM_CONSTANT &&
        !range_meets(&sym->range, 0, 0))
        conditions->at[conditions->count++] =
            (Condition){naming_origin(exporter, a->origin).path, 0, COMPARE_NE,
                        sym->op == IR_AND ? sym->b.offset : 0, sym->op == IR_AND ? 0 : sym->b.offset};
}

static void find_conditions(Exporter *exporter, const State *state, Conditions *conditions) {
    const Solver *solver = exporter->solver;
    bool is_one_of_several = solver->outcomes.count > 1;
    Range result = range_coarsen(value_range(state, state->regs[0]));
    if (is_one_of_several && !solver->returns_aggregate && !range_is_any(&result)) {
        if (solver->returns_pointer && result.low >= 0 && result.high > 0)
            result = result.low ? (Range){INT32_MIN, INT32_MAX, 0, 0, 0, 0} : range_any();
        naming_range(conditions, naming_result(exporter).path, 0, &result);
    }
    uint32_t tested = 0;
    for (int worth = 2; worth > 0; worth--) {
        EACH_SYM(id, state) {
            const Sym *sym = sym_at(state, id);
            if (solver_is_input(solver, sym) && sym->kind == KIND_VALUE && !range_is_any(&sym->range) &&
                tested < MAX_TESTED_INPUTS && worth_testing(solver, sym) == worth) {
                naming_range(conditions, naming_origin(exporter, sym->origin).path, 0, &sym->range);
                tested++;
            } else if (worth == 2 && is_one_of_several && sym->op != OP_NONE) {
                add_relation(exporter, state, sym, conditions);
            }
        }
    }
}

static void export_outcomes(Exporter *exporter) {
    const Solver *solver = exporter->solver;
    for (uint32_t i = 0; i < solver->outcomes.count; i++) {
        Conditions conditions = {.count = 0};
        find_conditions(exporter, solver->outcomes.at[i], &conditions);
        bool is_alone = solver->outcomes.count == 1;
        if (conditions.count || !is_alone)
            exporter->group =
                builder_group(&exporter->builder, GROUP_OUTCOME, conditions.at, conditions.count);
        outcome_export(exporter, solver->outcomes.at[i], is_alone);
        exporter->group = 0;
    }
}

static bool says_all(const Contract *declared) {
    return declared &&
           (contract_has_outcomes(declared) || (declared->flags & (CONTRACT_TRUSTED | CONTRACT_INFERRED)));
}

const Contract *export_summary(Solver *solver, Arena *arena) {
    const FlowTask *task = solver->task;
    if (says_all(task->declared))
        return flow_vague_summary(task, NULL, arena);
    Exporter exporter = {.solver = solver, .variable_count = task->declared ? MAX_VARIABLES : 0};
    start_builder(task, &exporter.builder);
    solver->call = NULL;
    solver->witness = (Witness){0};
    export_outcomes(&exporter);
    // The body has been held to its EFFECTS, so they say what it does to its inputs.
    if (!(exporter.builder.flags & CONTRACT_EFFECTS)) {
        touches_export(&exporter);
        exporter.builder.flags |= solver->flags;
    }
    exporter.builder.flags |= CONTRACT_INFERRED | (solver->outcomes.count ? 0 : CONTRACT_NORETURN);
    exporter.builder.flags |= solver->is_coarse ? CONTRACT_INEXACT : 0;
    free(exporter.by_origin.at);
    if (!exporter.builder.overflowed)
        return builder_finish(&exporter.builder, arena);
    builder_discard(&exporter.builder);
    return flow_vague_summary(task, NULL, arena);
}
