#include "analysis/confirm/confirm.h"

#include <stdlib.h>

#include "analysis/confirm/belief.h"
#include "analysis/confirm/callers.h"
#include "analysis/confirm/entering.h"
#include "analysis/confirm/frames.h"
#include "analysis/confirm/goal.h"
#include "analysis/confirm/search.h"
#include "analysis/confirm/verdict.h"
#include "analysis/exec/step.h"

typedef struct Confirmer {
    const FlowTask *task;
    const FlowResult *result;
    Bodies bodies;
    Arena *arena;
    uint32_t steps, wasted;
    Contexts contexts;
    bool has_contexts;
    uint32_t context_steps;
} Confirmer;

static void start_replay(Replay *replay, Confirmer *confirmer, const FlowFinding *candidate, Arena *scratch) {
    const FlowTask *task = confirmer->task;
    const Body *body = frames_body(&confirmer->bodies, task);
    replay->bodies = &confirmer->bodies;
    replay->exec = executor_new(task, &body->cfg, &replay->pool, scratch);
    replay->domain = replay->exec->domain;
    replay->checking = replay->exec->checking;
    replay->exec->descend = entering_descend;
    replay->exec->descend_context = replay;
    replay->checking->sought = &candidate->clues;
    replay->checking->sought_instr = candidate->place.instr;
    domain_start_body(replay->domain, PASS_REPLAY);
    replay->root = (Activation){.frame = replay->domain->own_frame, .body = body};
    frames_resume(replay, &replay->root);
    replay->entry = step_enter(replay->checking, task->function->parameters, task->function->parameters);
    goal_start(replay, candidate, confirmer->result);
    if (candidate->clues.released_variable)
        belief_start(replay);
}

static void free_replay(Replay *replay) {
    state_drop(&replay->pool, replay->entry);
    executor_free(replay->exec);
    state_pool_free(&replay->pool);
    table_free(&replay->relevant);
    table_free(&replay->loaded);
    table_free(&replay->goal.to_leads);
    free(replay->goal.leads.at);
    free(replay->forks.at);
}

// Without loops, the solver's steps say what a walk over the function costs.
static uint32_t budget_for(Confirmer *confirmer, const FlowFinding *candidate) {
    if (candidate->clues.standing != FLOW_LIKELY || confirmer->steps >= FUNCTION_BUDGET ||
        confirmer->wasted >= WASTE_BUDGET)
        return SUSPECTED_BUDGET;
    const Cfg *cfg = &frames_body(&confirmer->bodies, confirmer->task)->cfg;
    return LIKELY_BUDGET + (cfg->has_loops ? BUDGET_PER_INSTR_ON_A_PATH * cfg->function->instrs.count
                                           : BUDGET_PER_SOLVER_STEP * confirmer->result->steps);
}

static FlowFinding finding_of(const Replay *replay, const Hit *hit, Arena *arena) {
    const FlowFinding *candidate = replay->goal.candidate;
    FlowFinding finding = diagnostic_of(&hit->raised, replay->domain->cfg, arena);
    // The solver has worded it in the function's own terms, and baselines know it by those words.
    if (finding.place.instr == candidate->place.instr && *candidate->text &&
        (hit->raised.offence->frame->caller || finding.rule == RULE_LEAK)) {
        finding.rule = candidate->rule;
        finding.place = candidate->place;
        finding.text = candidate->text;
        finding.subject = candidate->subject;
    }
    return finding;
}

static void assume(FlowFinding *finding, AssumptionKind kind, const Turn *turn, Arena *arena) {
    assumption_attach(finding, &(Assumed){kind, &turn->at->frame, turn->callee, turn->instr, turn->way},
                      arena);
}

// Leaves the best path's finding in 'finding', if the result is SEARCH_FOUND.
static Progress find_path(Confirmer *confirmer, const FlowFinding *candidate, FlowFinding *finding) {
    Arena scratch = {0};
    Replay replay = {0};
    start_replay(&replay, confirmer, candidate, &scratch);
    Search search = search_start(&replay, NULL, budget_for(confirmer, candidate));
    Progress progress = search_next(&search);
    for (int paths = 1; progress == SEARCH_FOUND; paths++) {
        Assumptions assumptions = verdict_assumptions(&replay, &search.hit);
        AssumptionKind weakest = verdict_weigh(&assumptions);
        bool is_best = !weakest && search.hit.raised.filed_under == candidate->rule;
        if (paths == 1 || is_best || (!weakest && finding->assumption.text)) {
            *finding = finding_of(&replay, &search.hit, confirmer->arena);
            finding->helper = verdict_helper(&search.hit, &assumptions);
            if (weakest)
                assume(finding, weakest, assumptions.made[weakest], confirmer->arena);
        }
        if (is_best || replay.release_ahead || paths == MAX_PATHS || search_next(&search) != SEARCH_FOUND)
            break;
    }
    confirmer->steps += replay.domain->steps;
    confirmer->wasted += progress == SEARCH_UNDECIDED ? replay.domain->steps : 0;
    search_free(&search);
    free_replay(&replay);
    arena_free(&scratch);
    return progress;
}

static bool may_happen_in(Confirmer *confirmer, const FlowFinding *candidate, const Range *context) {
    Arena scratch = {0};
    Replay replay = {0};
    start_replay(&replay, confirmer, candidate, &scratch);
    bool may_happen = callers_restrict(replay.entry, context, confirmer->task->function->parameters.count);
    if (may_happen) {
        Search search = search_start(&replay, NULL, budget_for(confirmer, candidate));
        may_happen = search_next(&search) != SEARCH_EXHAUSTED;
        search_free(&search);
    }
    confirmer->context_steps += replay.domain->steps;
    free_replay(&replay);
    arena_free(&scratch);
    return may_happen;
}

static bool is_ruled_out_by_callers(Confirmer *confirmer, const FlowFinding *candidate) {
    if (!confirmer->has_contexts)
        confirmer->contexts = callers_contexts(confirmer->task, &confirmer->bodies.arena);
    confirmer->has_contexts = true;
    const Contexts *contexts = &confirmer->contexts;
    bool is_ruled_out = contexts->are_all && confirmer->context_steps < WASTE_BUDGET;
    for (uint32_t i = 0; is_ruled_out && i < contexts->count; i++)
        is_ruled_out = !may_happen_in(confirmer, candidate, contexts->at[i]);
    return is_ruled_out;
}

// Returns whether anything is left of the candidate.
static bool confirm(Confirmer *confirmer, const FlowFinding *candidate, FlowFinding *finding) {
    *finding = *candidate;
    if (candidate->clues.standing == FLOW_CERTAIN)
        return true;
    bool is_likely = candidate->clues.standing == FLOW_LIKELY;
    if (!is_likely && confirmer->steps > FUNCTION_BUDGET)
        return false;
    Progress progress = find_path(confirmer, candidate, finding);
    if (progress == SEARCH_UNDECIDED)
        assumption_attach(finding, &(Assumed){.kind = ASSUMES_A_PATH}, confirmer->arena);
    else if (progress == SEARCH_FOUND && !finding->assumption.text &&
             is_ruled_out_by_callers(confirmer, candidate))
        assumption_attach(finding, &(Assumed){.kind = ASSUMES_ANOTHER_CALL}, confirmer->arena);
    return progress == SEARCH_FOUND || (progress == SEARCH_UNDECIDED && is_likely);
}

bool confirm_is_needed(const FlowResult *result) {
    for (uint32_t i = 0; i < result->finding_count; i++)
        if (result->findings[i].clues.standing != FLOW_CERTAIN)
            return true;
    return false;
}

// A doubt adds nothing to a finding at its own place.
static bool is_overtaken(const FlowFinding *findings, uint32_t count, uint32_t index) {
    const FlowFinding *own = &findings[index];
    for (uint32_t i = 0; i < count; i++) {
        const FlowFinding *other = &findings[i];
        if (i == index || other->place.instr != own->place.instr)
            continue;
        if (own->rule == RULE_UNPROVEN ? other->rule != RULE_UNPROVEN : other->rule == own->rule && i < index)
            return true;
    }
    return false;
}

Confirmed confirm_function(const FlowTask *task, const FlowResult *result, Arena *arena) {
    Confirmer confirmer = {.task = task, .result = result, .arena = arena};
    FlowFinding *found = memory_zeroed(result->finding_count + 1, sizeof *found);
    uint32_t count = 0;
    static const FlowStanding order[] = {FLOW_CERTAIN, FLOW_LIKELY, FLOW_SUSPECTED};
    for (size_t k = 0; k < COUNT_OF(order); k++)
        for (uint32_t i = 0; i < result->finding_count; i++)
            if (result->findings[i].clues.standing == order[k])
                count += confirm(&confirmer, &result->findings[i], &found[count]);
    FlowFinding *findings = arena_alloc(arena, (count + 1) * sizeof *findings);
    Confirmed confirmed = {findings, 0};
    for (uint32_t i = 0; i < count; i++)
        if (!is_overtaken(found, count, i))
            findings[confirmed.count++] = found[i];
    free(found);
    table_free(&confirmer.bodies.by_number);
    arena_free(&confirmer.bodies.arena);
    return confirmed;
}
