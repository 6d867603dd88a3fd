// Decides which calls a path follows into their bodies. A summary stands in for the rest, and a contract that
// a person wrote is always taken at its word.
#include "analysis/confirm/entering.h"

#include "analysis/confirm/answers.h"
#include "analysis/confirm/frames.h"
#include "analysis/confirm/goal.h"
#include "analysis/confirm/relevance.h"
#include "analysis/contracts/must_effects.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/memory/actuals.h"

enum {
    PATHS_ON_STACK = 64,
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
    return !clause->group || (is_plain && must_effects_find(contract, clause->kind, (uint32_t)path->offset));
}

static const Clause *clause_of_lead(const Replay *replay, const Lead *lead, const FlowCallee *callee) {
    const Domain *domain = replay->domain;
    if (lead->body != domain->at.frame->task->number || lead->witness.instr != domain->at.instr + 1 ||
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
    Value value = actuals_value(replay->domain, state, call, NULL, path);
    return goal_is_suspect(&replay->goal, sym_at(state, value_object(state, value)));
}

// A clause that does something to a suspect on some calls only.
static const Clause *find_conditional_effect(Replay *replay, const State *state, const Call *call) {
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
            probe = probe ? probe : domain_clone(replay->domain, state);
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

static bool is_brief(const Cfg *cfg) {
    return !cfg->has_loops && cfg->weight <= MAX_QUESTION;
}

// For the notes, which speak in the terms of the function that is checked.
static const Naming *name_what_is_passed(Replay *replay, State *state, const Call *asked) {
    Domain *domain = replay->domain;
    PathValue room[PATHS_ON_STACK];
    Call call = *asked;
    call_start_paths(domain, &call, room, COUNT_OF(room));
    const Naming *namings = NULL;
    EACH_CLAUSE(clause, call.contract) {
        if (clause->kind != CLAUSE_KILL || call.paths[clause->a].is_late ||
            call_path(&call, clause->a)->kind == PATH_DEEP)
            continue;
        Value value = value_of(value_object(state, actuals_value(domain, state, &call, NULL, clause->a)));
        Naming naming = {namings, answers_source(replay, state, value),
                         call_path_text(domain, &call, clause->a)};
        if (naming.text && *naming.text)
            namings = arena_copy(domain->arena, &naming, sizeof naming);
    }
    return namings;
}

bool entering_descend(void *context, State *state, const Call *asked) {
    Replay *replay = context;
    Domain *domain = replay->domain;
    const FlowCallee *callee = asked->callee;
    replay->site = (Callsite){.callee = callee, .is_guessed = asked->is_guessed};
    if (!callee->is_inferred || callee->is_releaser || callee->home != domain->at.frame->task->number ||
        (callee->contract->flags & CONTRACT_NORETURN))
        return false;
    PathValue room[PATHS_ON_STACK];
    Call call = *asked;
    call_start_paths(domain, &call, room, COUNT_OF(room));
    const Clause *reason = find_lead(replay, callee);
    reason = reason ? reason : find_conditional_effect(replay, state, &call);
    replay->site.is_wanted = reason != NULL;
    if (call.count > call.fixed || !(reason || may_be_a_question(&call)))
        return false;
    const FlowWorld *world = domain_world(domain);
    const FlowTask *body = world->body(world->context, callee);
    if (!body || !frames_have_room(replay, body) ||
        (!reason && !is_brief(&frames_body(replay->bodies, body)->cfg)))
        return false;
    pass_leads_on(replay, callee, body);
    if (reason)
        cursor_focus(domain, &call, reason, reason->b && clause_assigns(reason) ? reason->b : reason->a);
    const char *subject = reason ? cursor_subject(domain) : replay->goal.candidate->subject;
    const Naming *namings =
        domain->at.frame->caller ? domain->at.frame->namings : name_what_is_passed(replay, state, asked);
    domain->at.call = NULL;
    Activation *entered = frames_enter(replay, state, &call, body, subject);
    entered->frame.namings = namings;
    entered->is_about_argument = domain->at.frame->caller ? replay->running->at->is_about_argument
                                                          : reason && call_argument(&call, reason->a);
    entered->is_about_result =
        domain->at.frame->caller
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
    return goal_add_lead(&replay->goal, (Lead){event->frame->task->number, trace_witness(event)});
}

bool entering_add_leads(Replay *replay, const Hit *hit) {
    bool is_new = add_lead(replay, hit->raised.offence);
    return add_lead(replay, hit->raised.changed ? hit->raised.changed : hit->raised.born) || is_new;
}
