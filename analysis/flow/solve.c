// Solves a function cheaply, and again with more care only if that can change the answer.
#include <stdlib.h>
#include <string.h>

#include "analysis/flow/exits.h"
#include "analysis/flow/inert.h"
#include "analysis/flow/story.h"
#include "analysis/flow/walk.h"
#include "analysis/summaries/export.h"
#include "analysis/summaries/outcomes.h"

// In steps: one is an instruction on one state, or a pair of symbols in a join.
enum {
    BASE_BUDGET = 40000,
    BUDGET_PER_INSTR = 100,
    BUDGET_PER_INSTR_WITHOUT_LOOPS = 2000,
    PRODUCER_BUDGET = 24000,   // to tell callers exactly when they get a resource
    SUSPICION_BUDGET = 6000,   // to look for one that a join may hide
    DETAIL_BUDGET = 2000,      // to sharpen a summary
    EXACT_STEPS_PER_QUICK = 5, // at the least, in most functions
};

typedef struct Attempts {
    const FlowTask *task;
    Graph graph;
    StatePool pool;
    Arena arena;
    Solver solvers[PASS_COARSE + 1];
    bool has_run[PASS_COARSE + 1];
    uint32_t steps;
} Attempts;

static Solver *attempt(Attempts *attempts, Pass pass, uint64_t budget) {
    const FlowTask *task = attempts->task;
    Solver *solver = &attempts->solvers[pass];
    solver_start(solver, task, &attempts->graph, &attempts->pool, &attempts->arena);
    attempts->has_run[pass] = true;
    solver_start_body(solver, pass);
    solver->budget = (uint32_t)(budget < MAX_STEPS ? budget : MAX_STEPS);
    bool is_finished = walk_function(solver);
    if (is_finished) {
        locks_check(solver);
        leaks_report(solver);
        outcomes_reduce(solver);
    }
    attempts->steps += solver->steps;
    return is_finished ? solver : NULL;
}

// As its result or through an out-parameter.
static bool gives_resources(const Solver *solver) {
    for (uint32_t i = 0; i < solver->outcomes.count; i++) {
        const State *state = solver->outcomes.at[i];
        if (sym_may_be_owned(sym_at(state, value_object(state, state->regs[0]))))
            return true;
        for (uint32_t k = 0; k < state->cells.count; k++) {
            const Cell *cell = &state->cells.at[k];
            const Origin *owner = solver_origin(solver, sym_at(state, cell->owner)->origin);
            if (sym_may_be_owned(sym_at(state, cell->value.sym)) && owner->kind == PATH_PARAMETER &&
                ir_type(solver->unit, owner->type)->kind != IR_TYPE_STRUCT)
                return true;
        }
    }
    return false;
}

static bool has_likely_findings(const Solver *solver) {
    for (uint32_t i = 0; i < solver->drafts.count; i++) {
        const FlowFinding *finding = &solver->drafts.at[i].finding;
        if (finding->rule != RULE_UNPROVEN && finding->clues.standing != FLOW_SUSPECTED)
            return true;
    }
    return false;
}

// Returns NULL if the exact pass is not worth its steps, or runs out of them.
static Solver *look_closer(Attempts *attempts, const Solver *quick) {
    // A solve that has met a pending callee is not the last, so its findings go unread.
    bool has_findings = has_likely_findings(quick) && !quick->is_cut;
    if (solver_is_large(quick) ||
        !(has_findings || quick->wants_exact || quick->wants_detail || quick->is_coarse))
        return NULL;
    uint64_t budget = DETAIL_BUDGET + (quick->wants_exact || quick->is_coarse ? SUSPICION_BUDGET : 0);
    if (has_findings || (!quick->is_cut && gives_resources(quick)))
        budget = PRODUCER_BUDGET;
    return (uint64_t)attempts->steps * EXACT_STEPS_PER_QUICK < budget ? attempt(attempts, PASS_EXACT, budget)
                                                                      : NULL;
}

// Returns NULL if no pass has finished.
static Solver *solve(Attempts *attempts) {
    uint64_t size = attempts->task->function->instrs.count;
    uint64_t full =
        BASE_BUDGET + (attempts->graph.has_loops ? BUDGET_PER_INSTR : BUDGET_PER_INSTR_WITHOUT_LOOPS) * size;
    Solver *quick = attempt(attempts, PASS_QUICK, full);
    if (!quick) {
        quick = attempt(attempts, PASS_COARSE, full);
        if (!quick)
            return NULL;
        quick->is_coarse = true;
    }
    Solver *closer = look_closer(attempts, quick);
    return closer ? closer : quick;
}

static FlowFinding copy_finding(const FlowFinding *from, Arena *arena) {
    FlowFinding finding = *from;
    FlowNote *notes = arena_copy(arena, from->notes, from->note_count * sizeof *notes);
    for (uint32_t i = 0; i < from->note_count; i++)
        notes[i].text = arena_format(arena, "%s", notes[i].text);
    finding.notes = notes;
    finding.text = arena_format(arena, "%s", from->text);
    finding.subject = arena_format(arena, "%s", from->subject);
    return finding;
}

static void report_budget(Solver *solver, const char *consequence) {
    const char *name = solver_text(solver, solver->unit->symbols[solver->task->function->symbol].name);
    solver->place = (FlowPlace){solver->task->function->instrs.count - 1, 0};
    solver->witness = (Witness){0};
    solver->call = NULL;
    solver->subject = name;
    bit_clear(solver->doubted, solver->place.instr);
    story_doubt(solver, "'%s' has reached its budget, so %s", name, consequence);
}

FlowResult flow_solve(const FlowTask *task, Arena *arena) {
    Attempts *attempts = memory_alloc(sizeof *attempts);
    attempts->task = task;
    attempts->pool = (StatePool){.registers = task->function->registers + 1};
    attempts->arena = (Arena){0};
    attempts->steps = 0;
    memset(attempts->has_run, 0, sizeof attempts->has_run);
    graph_build(&attempts->graph, task->unit, task->function, &attempts->arena);
    inert_find(&attempts->graph, &task->world);
    Solver *solver = solve(attempts);
    FlowResult result = {
        .steps = attempts->steps, .is_partial = !solver, .over_budget = !solver || solver->is_coarse};
    result.summary = solver ? export_summary(solver, arena) : flow_vague_summary(task, NULL, arena);
    if (!solver) {
        solver = &attempts->solvers[PASS_COARSE];
        report_budget(solver, "only a part of it is checked");
    } else if (result.over_budget) {
        report_budget(solver, "its paths are joined coarsely");
    }
    FlowFinding *findings = arena_alloc(arena, (solver->drafts.count + 1) * sizeof *findings);
    for (uint32_t i = 0; i < solver->drafts.count; i++)
        findings[i] = copy_finding(&solver->drafts.at[i].finding, arena);
    result.findings = findings;
    result.finding_count = solver->drafts.count;
    result.doubts = solver->doubts;
    result.unreached = solver->unreached;
    for (Pass pass = 0; pass <= PASS_COARSE; pass++)
        if (attempts->has_run[pass])
            solver_free(&attempts->solvers[pass]);
    state_pool_free(&attempts->pool);
    arena_free(&attempts->arena);
    free(attempts);
    return result;
}
