// What counts as reaching a candidate, and which way leads there.
#include "analysis/confirm/goal.h"

#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/checkers/leak.h"
#include "analysis/checkers/leak_log.h"
#include "analysis/confirm/relevance.h"
#include "analysis/domain/state/sym.h"

#define UNREACHABLE UINT32_MAX
#define ANY_RETURN UINT32_MAX

static bool is_of_the_dead(Rule rule) {
    return rule == RULE_USE_AFTER_KILL || rule == RULE_DOUBLE_KILL;
}

static uint32_t *no_distances(const Cfg *cfg, Arena *arena) {
    size_t size = cfg->function->blocks.count * sizeof(uint32_t);
    return memset(arena_alloc(arena, size), UINT8_MAX, size);
}

// From the blocks that are at distance 0.
static const uint32_t *spread(const Cfg *cfg, uint32_t *distances) {
    for (bool again = true; again;) {
        again = false;
        for (uint32_t rank = cfg->count; rank-- > 0;) {
            uint32_t *known = &distances[cfg->order[rank]];
            IrSlice edges = cfg_block(cfg, cfg->order[rank])->edges;
            for (uint32_t i = 0; i < edges.count; i++) {
                uint32_t next = distances[cfg->unit->edges[edges.first + i].block];
                if (next == UNREACHABLE || next + 1 >= *known)
                    continue;
                *known = next + 1;
                again |= cfg->nodes[cfg->order[rank]].is_loop_head;
            }
        }
    }
    return distances;
}

const uint32_t *goal_distances_to_return(const Cfg *cfg, Arena *arena) {
    uint32_t *distances = no_distances(cfg, arena);
    for (uint32_t block = 0; block < cfg->function->blocks.count; block++)
        distances[block] = cfg_returns(cfg, block) ? 0 : UNREACHABLE;
    return spread(cfg, distances);
}

const uint32_t *goal_distances_to_leads(Replay *replay, const Body *body) {
    Goal *goal = &replay->goal;
    void **place = table_place(&goal->to_leads, hash_mix(body->task->number, goal->leads.count));
    if (!*place) {
        uint32_t *distances = no_distances(&body->cfg, replay->domain->arena);
        for (const Lead *lead = goal->leads.at; lead != VEC_END(goal->leads); lead++)
            if (lead->body == body->task->number)
                distances[cfg_block_of(&body->cfg, lead->witness.instr - 1)] = 0;
        *place = (void *)spread(&body->cfg, distances);
    }
    return *place;
}

static void add_waypoint(Replay *replay, uint32_t instr) {
    const Cfg *cfg = replay->domain->cfg;
    uint32_t *distances = no_distances(cfg, replay->domain->arena);
    distances[cfg_block_of(cfg, instr)] = 0;
    replay->goal.waypoints[replay->goal.waypoint_count++] = (Waypoint){instr, spread(cfg, distances)};
    relevance_learn(replay, &replay->root, instr);
}

bool goal_add_lead(Goal *goal, Lead lead) {
    if (!lead.witness.instr)
        return false;
    for (const Lead *old = goal->leads.at; old != VEC_END(goal->leads); old++)
        if (old->body == lead.body && old->witness.instr == lead.witness.instr &&
            old->witness.callee == lead.witness.callee && old->witness.clause == lead.witness.clause)
            return false;
    VEC_PUSH(goal->leads, lead);
    return lead.witness.callee;
}

// Such a finding is made where the function returns, or at least after its own place.
static bool is_reported_late(const Replay *replay) {
    const FlowFinding *candidate = replay->goal.candidate;
    return candidate->rule == RULE_LEAK || candidate->rule == RULE_ESCAPE ||
           replay->domain->instrs[candidate->place.instr].op == IR_GUARD;
}

void goal_start(Replay *replay, const FlowFinding *candidate, const FlowResult *siblings) {
    Goal *goal = &replay->goal;
    *goal = (Goal){.candidate = candidate, .siblings = siblings};
    goal->dimension = *candidate->dimension ? atom_of(candidate->dimension) : NULL;
    // Where something dead once came from does not matter.
    for (int i = is_of_the_dead(candidate->rule); i < FLOW_LEADS; i++) {
        Witness lead = candidate->clues.leads[i];
        goal_add_lead(goal, (Lead){0, lead});
        if (lead.instr && lead.instr - 1 != candidate->place.instr)
            add_waypoint(replay, lead.instr - 1);
    }
    goal_add_lead(goal, (Lead){0, {candidate->place.instr + 1, candidate->callee, candidate->clause}});
    goal->target = goal->waypoint_count;
    add_waypoint(replay, candidate->place.instr);
    // Where the solver saw it lost.
    if (candidate->rule == RULE_LEAK && candidate->note_count)
        add_waypoint(replay, candidate->notes[candidate->note_count - 1].place.instr);
    if (is_reported_late(replay))
        goal->waypoints[goal->waypoint_count++] = (Waypoint){ANY_RETURN, replay->root.body->to_return};
}

static bool happens_at(const Event *event, Witness lead) {
    return event && event->place.instr + 1 == lead.instr;
}

bool goal_is_suspect(const Goal *goal, const Sym *sym) {
    const FlowFinding *candidate = goal->candidate;
    if (sym->kind == KIND_TYPESTATE)
        return sym->typestate && sym->typestate->dimension == goal->dimension;
    if (candidate->rule == RULE_ESCAPE)
        return sym_is_on_stack(sym);
    return happens_at(sym->born, candidate->clues.leads[0]) ||
           (sym_is_killed(sym) && happens_at(sym->died, candidate->clues.leads[1]));
}

void goal_pass(const Goal *goal, Run *run, uint32_t instr) {
    if (run->at->frame.caller) {
        run->passed_leads |= run->at->to_lead[run->block] ? 0 : 1U << run->at->frame.depth;
        return;
    }
    for (uint32_t i = run->waypoint; i < goal->waypoint_count; i++)
        if (goal->waypoints[i].instr == instr && i <= goal->target && i + 1 < goal->waypoint_count) {
            run->waypoint = (uint8_t)(i + 1);
            return;
        }
}

static bool has_lost(const Goal *goal, const State *state) {
    for (const Lost *lost = state->lost; lost; lost = lost->next)
        if (lost->born->place.instr == goal->candidate->place.instr)
            return true;
    return false;
}

// All that is left to do then is to return.
static bool has_dropped(const Goal *goal, const State *state) {
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        if (sym_may_be_owned(sym) && !sym_is_nothing(sym) && sym->died && goal_is_suspect(goal, sym))
            return true;
    }
    return has_lost(goal, state);
}

uint64_t goal_distance(const Goal *goal, const Run *run) {
    const Activation *at = run->at;
    if (at->frame.caller && !((run->passed_leads >> at->frame.depth) & 1) &&
        at->to_lead[run->block] != UNREACHABLE)
        return at->to_lead[run->block];
    if (at->frame.caller)
        return (uint64_t)1 << 32 | at->body->to_return[run->block];
    bool is_done = run->waypoint > goal->target && has_dropped(goal, run->state);
    for (uint32_t i = is_done ? goal->waypoint_count - 1 : run->waypoint; i < goal->waypoint_count; i++)
        if (goal->waypoints[i].distances[run->block] != UNREACHABLE)
            return (uint64_t)i << 32 | goal->waypoints[i].distances[run->block];
    return UINT64_MAX;
}

uint32_t goal_remoteness(const Goal *goal, const Run *run) {
    Run own = *run;
    for (; own.at->frame.caller; own.at = replay_activation(own.at->frame.caller))
        own.block = own.at->block;
    uint64_t distance = goal_distance(goal, &own);
    return (uint32_t)distance < UINT16_MAX ? (uint32_t)distance : UINT16_MAX;
}

static bool may_yet_leak(const Goal *goal, const State *state) {
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        if (goal_is_suspect(goal, sym) &&
            (sym->kind == KIND_TYPESTATE ||
             ((sym_may_be_owned(sym) || sym->ownership.references) && !sym_is_nothing(sym))))
            return true;
    }
    return goal->candidate->clues.held_exits || has_lost(goal, state);
}

bool goal_is_out_of_reach(const Goal *goal, const Run *run) {
    if (goal->waypoints[goal->target].distances[run->block] != UNREACHABLE)
        return false;
    return run->waypoint <= goal->target ||
           (goal->candidate->rule == RULE_LEAK && !may_yet_leak(goal, run->state));
}

static bool has_own_candidate(const Goal *goal, uint32_t instr) {
    for (uint32_t i = 0; i < goal->siblings->finding_count; i++)
        if (goal->siblings->findings[i].place.instr == instr &&
            is_of_the_dead(goal->siblings->findings[i].rule))
            return true;
    return false;
}

static bool matches(const Goal *goal, const Candidate *raised) {
    const FlowFinding *candidate = goal->candidate;
    bool is_there = raised->place.instr == candidate->place.instr;
    if (!is_of_the_dead(candidate->rule) || !is_of_the_dead(raised->filed_under))
        return is_there && raised->filed_under == candidate->rule;
    const Event *died = raised->changed;
    const Frame *user = frame_outermost(raised->offence->frame);
    bool is_same_death = happens_at(died, candidate->clues.leads[1]);
    // What one call both releases and uses is the callee's own mistake, unless the solver saw it here too.
    if (died && user->caller && frame_contains(user, died->frame))
        return is_there && is_same_death;
    // A body may show an earlier use than its summary did, and only the first is reported.
    return is_there || (is_same_death && !has_own_candidate(goal, raised->place.instr));
}

bool goal_take_hit(Replay *replay, Hit *hit) {
    Checking *checking = replay->checking;
    bool is_weak = replay->goal.candidate->rule == RULE_LEAK && leak_raise_sought(checking);
    bool is_found = false;
    for (uint32_t i = 0; i < checking->candidates.count && !is_found; i++) {
        is_found = matches(&replay->goal, &checking->candidates.at[i]);
        if (is_found)
            *hit = (Hit){.raised = checking->candidates.at[i], .is_weak = is_weak};
    }
    checking->candidates.count = leak_log_of(checking)->leaks.count = 0;
    return is_found;
}
