// The solver's entry: checks one function, given the contracts of what it calls, and infers its own.
//
// This is property simulation (Das, Lerner and Seigle, PLDI 2002), in up to three passes. The quick one
// always runs. The coarse one takes its place if it runs out of steps. The exact one runs only if it can
// change the answer. Each has a budget, and the last that finished gives the result.
#include "analysis/engine/solve.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/state/value.h"
#include "analysis/engine/worklist.h"
#include "analysis/exec/inert.h"
#include "analysis/summaries/export.h"

typedef struct Attempts {
    const FlowTask *task;
    Cfg cfg;
    StatePool pool;
    Arena arena;
    Solver solvers[PASS_COARSE + 1]; // zeroed if that pass has not run
    uint32_t steps;
    Descend *watch;
    void *watch_context;
} Attempts;

static Solver *attempt(Attempts *attempts, Pass pass, uint64_t budget) {
    const FlowTask *task = attempts->task;
    Solver *solver = &attempts->solvers[pass];
    Executor *exec = executor_new(task, &attempts->cfg, &attempts->pool, &attempts->arena);
    *solver = (Solver){
        .exec = exec, .domain = exec->domain, .checking = exec->checking, .outcomes.domain = exec->domain};

    exec->descend = attempts->watch;
    exec->descend_context = attempts->watch_context;
    domain_start_body(solver->domain, pass);
    solver->budget = (uint32_t)(budget < MAX_STEPS ? budget : MAX_STEPS);
    bool is_finished = worklist_run(solver);
    if (is_finished) {
        checkers_finish(solver->checking, &solver->outcomes.states);
        outcomes_reduce(&solver->outcomes);
    }
    checkers_take_losses(solver->checking);
    attempts->steps += solver->domain->steps;
    return is_finished ? solver : NULL;
}

// As its result or through an out-parameter.
static bool gives_resources(const Solver *solver) {
    for (uint32_t i = 0; i < solver->outcomes.states.count; i++) {
        const State *state = solver->outcomes.states.at[i];
        if (sym_may_be_owned(sym_at(state, value_object(state, state->regs[0]))))
            return true;
        for (uint32_t k = 0; k < state->cells.count; k++) {
            const Cell *cell = &state->cells.at[k];
            const AccessPath *owner = domain_path_of(solver->domain, sym_at(state, cell->owner));
            if (sym_may_be_owned(sym_at(state, cell->value.sym)) && owner->kind == PATH_PARAMETER &&
                ir_type(solver->domain->unit, owner->type)->kind != IR_TYPE_STRUCT)
                return true;
        }
    }
    return false;
}

static bool has_likely_findings(const Checking *checking) {
    for (const Candidate *candidate = checking->candidates.at; candidate != VEC_END(checking->candidates);
         candidate++)
        if (candidate->rule != RULE_UNPROVEN && candidate->clues.standing != FLOW_SUSPECTED)
            return true;
    return false;
}

// Returns NULL if the exact pass is not worth its steps, or runs out of them.
static Solver *look_closer(Attempts *attempts, const Solver *solver) {
    Domain *domain = solver->domain;
    // A solve that has met a pending callee is not the last, so its findings go unread.
    bool has_findings = has_likely_findings(solver->checking) && !domain->precision.is_cut;
    if (domain_is_large(domain) || !(has_findings || domain->precision.wants_exact ||
                                     domain->precision.wants_detail || domain->precision.is_coarse))
        return NULL;
    uint64_t budget =
        DETAIL_BUDGET + (domain->precision.wants_exact || domain->precision.is_coarse ? SUSPICION_BUDGET : 0);
    if (has_findings || (!domain->precision.is_cut && gives_resources(solver)))
        budget = PRODUCER_BUDGET;
    return (uint64_t)attempts->steps * EXACT_STEPS_PER_QUICK < budget ? attempt(attempts, PASS_EXACT, budget)
                                                                      : NULL;
}

static uint64_t full_budget(const Cfg *cfg) {
    uint64_t size = cfg->function->instrs.count;
    return BASE_BUDGET + (cfg->has_loops ? BUDGET_PER_INSTR : BUDGET_PER_INSTR_WITHOUT_LOOPS) * size;
}

// Returns NULL if no pass has finished.
static Solver *solve(Attempts *attempts) {
    uint64_t full = full_budget(&attempts->cfg);
    Solver *solver = attempt(attempts, PASS_QUICK, full);
    if (!solver) {
        solver = attempt(attempts, PASS_COARSE, full);
        if (!solver)
            return NULL;
        solver->domain->precision.is_coarse = true;
    }
    Solver *closer = look_closer(attempts, solver);
    return closer ? closer : solver;
}

static void report_budget(Domain *domain, LossKind kind) {
    const char *name = domain_text(domain, domain->unit->symbols[domain->task->function->symbol].name);
    domain->at.place = (FlowPlace){domain->task->function->instrs.count - 1, 0};
    domain->at.witness = (Witness){0};
    domain->at.call = NULL;
    domain->at.subject = name;
    bit_clear(domain->precision.doubted, domain->at.place.instr);
    precision_doubt(domain, (PrecisionLoss){.kind = kind, .name = name});
}

static void start_attempts(Attempts *attempts, const FlowTask *task) {
    *attempts = (Attempts){.task = task, .pool.registers = task->function->registers + 1};
    cfg_build(&attempts->cfg, task->unit, task->function, &attempts->arena);
    inert_find(&attempts->cfg, &task->world);
}

static void free_attempts(Attempts *attempts) {
    for (Solver *each = attempts->solvers; each != attempts->solvers + COUNT_OF(attempts->solvers); each++) {
        state_drop_all(&attempts->pool, &each->outcomes.states);
        if (each->exec)
            executor_free(each->exec);
    }
    state_pool_free(&attempts->pool);
    arena_free(&attempts->arena);
}

FlowResult solve_task(const FlowTask *task, Arena *arena) {
    Attempts attempts;
    start_attempts(&attempts, task);
    Solver *finished = solve(&attempts);
    Solver *solver = finished ? finished : &attempts.solvers[PASS_COARSE];
    Domain *domain = solver->domain;
    FlowResult result = {.steps = attempts.steps,
                         .is_partial = !finished,
                         .over_budget = !finished || domain->precision.is_coarse};
    result.summary = finished ? export_summary(domain, &solver->outcomes.states, arena)
                              : export_top_summary(task, NULL, arena);
    if (result.over_budget)
        report_budget(domain, finished ? LOSS_COARSE_JOINS : LOSS_PART_UNCHECKED);
    checkers_take_losses(solver->checking);
    FlowFinding *findings = arena_alloc(arena, (solver->checking->candidates.count + 1) * sizeof *findings);
    for (uint32_t i = 0; i < solver->checking->candidates.count; i++)
        findings[i] = diagnostic_of(&solver->checking->candidates.at[i], &attempts.cfg, arena);
    result.findings = findings;
    result.finding_count = solver->checking->candidates.count;
    result.doubts = domain->precision.doubts;
    result.unreached = solver->unreached;
    free_attempts(&attempts);
    return result;
}

bool solve_watching_calls(const FlowTask *task, Descend *watch, void *context) {
    Attempts attempts;
    start_attempts(&attempts, task);
    attempts.watch = watch;
    attempts.watch_context = context;
    bool is_finished = attempt(&attempts, PASS_QUICK, full_budget(&attempts.cfg));
    free_attempts(&attempts);
    return is_finished;
}
