// Decides which calls a path follows into their bodies. A summary stands in for the rest, and a contract that
// a person wrote is always taken at its word.
#include "analysis/confirm/replay.h"
#include "analysis/flow/story.h"
#include "analysis/summaries/gist.h"

enum {
    PATHS_ON_STACK = 64,
    MAX_QUESTION = 40 // instructions
};

// Such as an error flag, which may say whether there is a result.
static bool sets_an_out_parameter(const Contract *contract) {
    EACH_CLAUSE(clause, contract) {
        const Path *path = &contract->paths[clause->a];
        if ((clause->kind == CLAUSE_SETS || clause->kind == CLAUSE_CHANGES) && path->kind == PATH_LOAD &&
            !path->name && contract->paths[path->parent].kind == PATH_PARAMETER)
            return true;
    }
    return false;
}

static bool is_stored_on_some_calls(const Contract *contract, PathId path) {
    EACH_CLAUSE(clause, contract)
        if (clause->group && clause->b == path && contract_path_root(contract, clause->a) != path)
            return true;
    return false;
}

// Whether the summary's word is as good as the body's.
static bool is_sure(const Contract *contract, const Clause *clause) {
    const Path *path = &contract->paths[clause->a];
    if ((clause->flags & CLAUSE_MAYBE) || (contract->flags & CONTRACT_INEXACT) ||
        clause->kind == CLAUSE_USES || clause->kind == CLAUSE_USES_AFTER)
        return false;
    if (clause->kind == CLAUSE_FRESH &&
        (sets_an_out_parameter(contract) || is_stored_on_some_calls(contract, clause->a)))
        return false;
    bool is_plain = path->kind == (clause->kind == CLAUSE_FRESH ? PATH_RETURN : PATH_PARAMETER);
    return !clause->group || (is_plain && gist_on_every_call(contract, clause->kind, (uint32_t)path->offset));
}

static const Clause *clause_of_lead(const Replay *replay, const Lead *lead, const FlowCallee *callee) {
    const Solver *solver = &replay->solver;
    if (lead->body != solver->frame->task->number || lead->witness.instr != solver->instr + 1 ||
        lead->witness.callee != callee->index + 1 || lead->witness.clause >= callee->contract->clause_count)
        return NULL;
    const Clause *clause = &callee->contract->clauses[lead->witness.clause];
    return is_sure(callee->contract, clause) ? NULL : clause;
}

static const Clause *find_lead(const Replay *replay, const FlowCallee *callee) {
    const Clause *clause = NULL;
    for (uint32_t i = 0; !clause && i < replay->goal.leads.count; i++)
        clause = clause_of_lead(replay, &replay->goal.leads.at[i], callee);
    return clause;
}

static void pass_leads_on(Replay *replay, const FlowCallee *callee, const FlowTask *body) {
    for (uint32_t i = replay->goal.leads.count; i-- > 0;) {
        const Clause *led = clause_of_lead(replay, &replay->goal.leads.at[i], callee);
        EACH_CLAUSE(clause, callee->contract)
            if (led && clause->kind == led->kind && clause->a == led->a)
                goal_add_lead(&replay->goal, (Lead){body->number, clause->witness});
    }
}

static bool has_suspects(const Goal *goal, const State *state) {
    EACH_SYM(id, state)
        if (goal_is_suspect(goal, sym_at(state, id)))
            return true;
    return false;
}

static bool is_suspect_path(Replay *replay, State *state, const Call *call, PathId path) {
    if (!path || call->paths[path].is_late)
        return false;
    Value value = call_value(&replay->solver, state, call, NULL, path);
    return goal_is_suspect(&replay->goal, sym_at(state, value_object(state, value)));
}

// A clause that does something to a suspect on some calls only.
static const Clause *find_dealing(Replay *replay, const State *state, const Call *call) {
    const Contract *contract = call->contract;
    const FlowFinding *candidate = replay->goal.candidate;
    bool is_worth_a_look = candidate->rule != RULE_ESCAPE && has_suspects(&replay->goal, state);
    const Clause *found = NULL;
    State *probe = NULL;
    EACH_CLAUSE(clause, contract) {
        bool is_conditional =
            clause->group || (clause->kind == CLAUSE_KILL && (clause->flags & CLAUSE_MAYBE));
        if (found || !is_conditional || clause->kind == CLAUSE_USES)
            continue;
        if (clause->kind == CLAUSE_CAP && clause->to && clause->dimension == replay->goal.dimension) {
            found = clause;
        } else if (is_worth_a_look && !is_sure(contract, clause)) {
            probe = probe ? probe : solver_clone(&replay->solver, state);
            if (is_suspect_path(replay, probe, call, clause->a) ||
                is_suspect_path(replay, probe, call, clause->b))
                found = clause;
        }
    }
    if (probe)
        state_drop(&replay->pool, probe);
    return found;
}

// A small function whose answer the caller uses says more than its summary can.
static bool may_be_a_question(const Call *call) {
    if (call->dst == IR_NO_REG || (call->flags & IR_DISCARDED) ||
        call->callee->size > MAX_QUESTION * MAX_QUESTION)
        return false;
    EACH_CLAUSE(clause, call->contract)
        if (clause->kind == CLAUSE_FRESH || clause->kind == CLAUSE_KILL)
            return false;
    return true;
}

static bool is_brief(const Graph *graph) {
    return !graph->has_loops && graph->weight <= MAX_QUESTION;
}

// For the notes, which speak in the terms of the function that is checked.
static const Naming *name_what_is_passed(Replay *replay, State *state, const Call *asked) {
    Solver *solver = &replay->solver;
    PathValue room[PATHS_ON_STACK];
    Call call = *asked;
    call_start_paths(solver, &call, room, COUNT_OF(room));
    const Naming *namings = NULL;
    EACH_CLAUSE(clause, call.contract) {
        if (clause->kind != CLAUSE_KILL || call.paths[clause->a].is_late ||
            call_path(&call, clause->a)->kind == PATH_DEEP)
            continue;
        Value value = value_of(value_object(state, call_value(solver, state, &call, NULL, clause->a)));
        Naming naming = {namings, answers_source(replay, state, value),
                         call_path_text(solver, &call, clause->a)};
        if (naming.text && *naming.text)
            namings = arena_copy(solver->arena, &naming, sizeof naming);
    }
    return namings;
}

bool entering_descend(Solver *solver, State *state, const Call *asked) {
    Replay *replay = (Replay *)solver;
    const FlowCallee *callee = asked->callee;
    replay->site = (Callsite){.callee = callee, .is_guessed = asked->is_guessed};
    if (!callee->is_inferred || callee->is_releaser || callee->home != solver->frame->task->number ||
        (callee->contract->flags & CONTRACT_NORETURN))
        return false;
    PathValue room[PATHS_ON_STACK];
    Call call = *asked;
    call_start_paths(solver, &call, room, COUNT_OF(room));
    const Clause *reason = find_lead(replay, callee);
    reason = reason ? reason : find_dealing(replay, state, &call);
    replay->site.is_wanted = reason != NULL;
    if (call.count > call.fixed || !(reason || may_be_a_question(&call)))
        return false;
    const FlowWorld *world = solver_world(solver);
    const FlowTask *body = world->body(world->context, callee);
    if (!body || !frames_have_room(replay, body) ||
        (!reason && !is_brief(&frames_body(replay->bodies, body)->graph)))
        return false;
    pass_leads_on(replay, callee, body);
    if (reason)
        call_focus(solver, &call, reason, reason->b && clause_assigns(reason) ? reason->b : reason->a);
    const char *subject = reason ? story_subject(solver) : replay->goal.candidate->subject;
    const Naming *namings =
        solver->frame->caller ? solver->frame->namings : name_what_is_passed(replay, state, asked);
    solver->call = NULL;
    Activation *entered = frames_enter(replay, state, &call, body, subject);
    entered->frame.namings = namings;
    entered->is_about_argument = solver->frame->caller ? replay->running->at->is_about_argument
                                                       : reason && call_argument(&call, reason->a);
    entered->is_about_result =
        solver->frame->caller
            ? replay->running->at->is_about_result
            : reason && call_path(&call, contract_path_root(call.contract, reason->a))->kind == PATH_RETURN;
    relevance_enter(replay, entered);
    replay->site.entered = entered;
    return true;
}

static bool add_lead(Replay *replay, const Event *event) {
    const FlowCallee *callee = event ? event->callee : NULL;
    if (!callee || !callee->is_inferred || event->clause >= callee->contract->clause_count ||
        is_sure(callee->contract, &callee->contract->clauses[event->clause]))
        return false;
    return goal_add_lead(&replay->goal, (Lead){event->frame->task->number, story_witness(event)});
}

bool entering_add_leads(Replay *replay, const Hit *hit) {
    bool is_new = add_lead(replay, hit->draft.offence);
    return add_lead(replay, hit->draft.leads[1] ? hit->draft.leads[1] : hit->draft.leads[0]) || is_new;
}
