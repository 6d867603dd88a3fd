// Writes what a pass has found of a function as a contract: its summary.
//
// Invariant: a clause without CLAUSE_MAYBE holds on every path of its outcome. An outcome's conditions may be
// weaker than its paths', so a summary says only what may happen; confirmation reads the body.
#include "analysis/summaries/export.h"

#include <stdlib.h>

#include "analysis/contracts/must_effects.h"
#include "analysis/domain/state/value.h"
#include "analysis/summaries/export_modref.h"
#include "analysis/summaries/export_outcome.h"
#include "analysis/summaries/naming.h"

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

static void keep_must_effects(ContractBuilder *builder, const Contract *unsettled) {
    const Clause *fresh = must_effects_find(unsettled, CLAUSE_FRESH, 0);
    if (fresh)
        must_effects_add(builder, unsettled, *fresh);
    for (uint32_t i = 0; i < unsettled->parameter_count && i < CONTRACT_VARARGS_BIT; i++) {
        const Clause *kill = must_effects_find(unsettled, CLAUSE_KILL, i);
        if (!kill)
            continue;
        must_effects_add(builder, unsettled, *kill);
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
        while (!ir_ends_block(instr) && !never_returns(task, instr))
            instr++;
        returns = instr->op == IR_RETURN;
        for (uint32_t i = 0; ir_ends_block(instr) && i < block->edges.count; i++) {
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

const Contract *export_top_summary(const FlowTask *task, const Contract *unsettled, Arena *arena) {
    ContractBuilder builder;
    start_builder(task, &builder);
    if (unsettled && !task->declared)
        keep_must_effects(&builder, unsettled);
    if (!(builder.flags & (CONTRACT_EFFECTS | CONTRACT_TRUSTED)))
        builder.flags |= CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS;
    if (!(builder.flags & CONTRACT_TRUSTED) && !may_return(task))
        builder.flags |= CONTRACT_NORETURN;
    return builder_finish(&builder, arena);
}

// 2 if the input's range rules another outcome out, 1 if it only is narrower than there.
static int worth_testing(const Exporter *exporter, const Sym *sym) {
    const Domain *domain = exporter->domain;
    int worth = 0;
    for (uint32_t i = 0; i < exporter->outcomes->count; i++) {
        const State *other = exporter->outcomes->at[i];
        SymId twin = sym_find(other, sym->access_path);
        Range range = twin ? sym_at(other, twin)->range : range_any();
        if (!range_overlap(&sym->range, &range))
            return 2;
        worth |= !range_within(&range, &sym->range);
    }
    // A function that does not return for some arguments tells its caller about them.
    return worth || (domain->modref.stops && !domain->precision.is_cut &&
                     domain_path_of(domain, sym)->kind == PATH_PARAMETER);
}

static void add_relation(Exporter *exporter, const State *state, const Sym *sym, Conditions *conditions) {
    const Domain *domain = exporter->domain;
    const Sym *a = sym_at(state, sym->a.sym);
    const Sym *b = sym_at(state, sym->b.sym);
    if (!domain_is_input(domain, a) || sym->a.offset || conditions->count == MAX_CONDITIONS)
        return;
    if (sym->op == IR_SUB && domain_is_input(domain, b) && !sym->b.offset)
        naming_range(conditions, naming_access_path(exporter, a->access_path).path,
                     naming_access_path(exporter, b->access_path).path, &sym->range);
    if ((sym->op == IR_AND || sym->op == IR_XOR) && sym->b.sym == SYM_CONSTANT &&
        !range_meets(&sym->range, 0, 0))
        conditions->at[conditions->count++] =
            (Condition){naming_access_path(exporter, a->access_path).path, 0, COMPARE_NE,
                        sym->op == IR_AND ? sym->b.offset : 0, sym->op == IR_AND ? 0 : sym->b.offset};
}

static void find_conditions(Exporter *exporter, const State *state, Conditions *conditions) {
    const Domain *domain = exporter->domain;
    bool is_one_of_several = exporter->outcomes->count > 1;
    Range result = range_coarsen(value_range(state, state->regs[0]));
    if (is_one_of_several && !domain->returns_aggregate && !range_is_any(&result)) {
        if (domain->returns_pointer && result.low >= 0 && result.high > 0)
            result = result.low ? (Range){INT32_MIN, INT32_MAX, 0, 0, 0, 0} : range_any();
        naming_range(conditions, naming_result(exporter).path, 0, &result);
    }
    uint32_t tested = 0;
    for (int worth = 2; worth > 0; worth--) {
        EACH_SYM(id, state) {
            const Sym *sym = sym_at(state, id);
            if (domain_is_input(domain, sym) && sym->kind == KIND_VALUE && !range_is_any(&sym->range) &&
                tested < MAX_TESTED_INPUTS && worth_testing(exporter, sym) == worth) {
                naming_range(conditions, naming_access_path(exporter, sym->access_path).path, 0, &sym->range);
                tested++;
            } else if (worth == 2 && is_one_of_several && sym->op != OP_NONE) {
                add_relation(exporter, state, sym, conditions);
            }
        }
    }
}

static void export_outcomes(Exporter *exporter) {
    for (uint32_t i = 0; i < exporter->outcomes->count; i++) {
        Conditions conditions = {.count = 0};
        find_conditions(exporter, exporter->outcomes->at[i], &conditions);
        bool is_alone = exporter->outcomes->count == 1;
        if (conditions.count || !is_alone)
            exporter->group =
                builder_group(&exporter->builder, GROUP_OUTCOME, conditions.at, conditions.count);
        export_outcome(exporter, exporter->outcomes->at[i], is_alone);
        exporter->group = 0;
    }
}

static bool says_all(const Contract *declared) {
    return declared &&
           (contract_has_outcomes(declared) || (declared->flags & (CONTRACT_TRUSTED | CONTRACT_INFERRED)));
}

const Contract *export_summary(Domain *domain, const States *outcomes, Arena *arena) {
    const FlowTask *task = domain->task;
    if (says_all(task->declared))
        return export_top_summary(task, NULL, arena);
    Exporter exporter = {
        .domain = domain, .outcomes = outcomes, .variable_count = task->declared ? MAX_VARIABLES : 0};
    start_builder(task, &exporter.builder);
    domain->at.call = NULL;
    domain->at.witness = (Witness){0};
    export_outcomes(&exporter);
    // The body has been held to its EFFECTS, so they say what it does to its inputs.
    if (!(exporter.builder.flags & CONTRACT_EFFECTS)) {
        export_modref(&exporter);
        exporter.builder.flags |= domain->modref.flags;
    }
    exporter.builder.flags |= CONTRACT_INFERRED | (outcomes->count ? 0 : CONTRACT_NORETURN);
    exporter.builder.flags |= domain->precision.is_coarse ? CONTRACT_INEXACT : 0;
    free(exporter.by_access_path.at);
    if (!exporter.builder.overflowed)
        return builder_finish(&exporter.builder, arena);
    builder_discard(&exporter.builder);
    return export_top_summary(task, NULL, arena);
}
