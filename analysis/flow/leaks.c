// A leak is reported once, at the acquisition, with a note at each exit that loses it.
#include <string.h>

#include "analysis/flow/exits.h"
#include "analysis/flow/story.h"

Leak *leaks_record(Solver *solver, const State *state, const Lost *lost, bool in_loop) {
    uint32_t at = 0;
    while (at < solver->leaks.count && solver->leaks.at[at].lost.born->place.instr != lost->born->place.instr)
        at++;
    Leak fresh = {.lost = *lost, .trace = state->trace, .in_loop = in_loop};
    if (at == solver->leaks.count)
        VEC_PUSH(solver->leaks, fresh);
    Leak *leak = &solver->leaks.at[at];
    if (leak->lost.is_loose > lost->is_loose || leak->lost.is_anonymous > lost->is_anonymous)
        *leak = fresh;
    if (lost->is_loose > leak->lost.is_loose || in_loop || leak->exit_count == MAX_LEAK_EXITS)
        return leak;
    for (uint32_t i = 0; i < leak->exit_count; i++)
        if (leak->exits[i] == solver->place.instr)
            return leak;
    leak->exits[leak->exit_count++] = solver->place.instr;
    return leak;
}

void leaks_close_lap(Solver *solver, State *state, uint32_t head_rank) {
    const Lost *kept = NULL;
    bool any = false;
    for (const Lost *lost = state->lost; lost; lost = lost->next) {
        Lost copy = *lost;
        copy.next = kept;
        uint32_t block = graph_block_of(solver->graph, lost->born->place.instr);
        if (solver->graph->nodes[block].rank < head_rank || lost->is_anonymous) {
            kept = arena_copy(solver->arena, &copy, sizeof copy);
        } else {
            leaks_record(solver, state, lost, true);
            any = true;
        }
    }
    state->lost = any ? kept : state->lost;
}

static Draft *start_report(Solver *solver, const Lost *lost) {
    const Event *born = lost->born;
    if (lost->stance)
        return story_report(solver, RULE_LEAK, "'%s' is left %s", born->subject,
                            story_term(solver, lost->stance->current));
    if (born->kind == EVENT_RETAINED)
        return story_report(solver, RULE_LEAK, "the reference to '%s' that is taken here is not dropped",
                            born->subject);
    const char *releaser = born->name ? born->name : "";
    const char *verb = story_verb(&(Event){.name = releaser});
    const char *giver = story_callee(born) ? story_callee(born)->name : NULL;
    if (giver && strncmp(born->subject, giver, strlen(giver)) != 0)
        return story_report(solver, RULE_LEAK, "'%s', from '%s', is not %s", born->subject, giver, verb);
    return story_report(solver, RULE_LEAK, "'%s' is not %s", born->subject, verb);
}

void leaks_draft(Solver *solver, const Leak *leak) {
    const Event *born = leak->lost.born;
    solver->place = (FlowPlace){born->place.instr, 0};
    solver->subject = born->subject;
    solver->call = NULL;
    solver->witness = story_witness(born);
    bool is_released = solver->pass == PASS_REPLAY || bit_test(solver->released, born->place.instr);
    // A lock in another's object is a leak only if this function does release it on some path.
    if (leak->lost.is_anonymous && !is_released)
        return;
    bool is_suspected = leak->lost.is_loose && is_released;
    if (is_suspected)
        story_doubt(solver, "it is not known whether '%s' is released on every path", born->subject);
    Draft *draft = start_report(solver, &leak->lost);
    if (!draft)
        return;
    draft->finding.dimension = leak->lost.stance ? leak->lost.stance->dimension : "";
    draft->finding.clues = (FlowClues){.standing = is_suspected ? FLOW_SUSPECTED : FLOW_LIKELY,
                                       .is_never_released = !is_released,
                                       .held_exits = leak->held_exits,
                                       .held_signs = leak->held_signs};
    draft->offence = born;
    story_lead(draft, born, NULL);
    story_tell_path(solver, draft, leak->trace, born);
    story_tell_event(solver, draft, leak->lost.overwritten);
    for (uint32_t i = 0; i < leak->exit_count && !leak->lost.overwritten; i++)
        story_note(solver, draft, (FlowPlace){leak->exits[i], 0},
                   leak->lost.stance ? "the function returns here, with '%s' still in that state"
                                     : "the function returns here, and '%s' is lost",
                   born->subject);
    if (leak->in_loop && !leak->lost.overwritten && !leak->exit_count)
        story_note(solver, draft, born->place, "it is lost before the loop comes round again");
}

void leaks_report(Solver *solver) {
    for (uint32_t i = 0; i < solver->leaks.count; i++)
        leaks_draft(solver, &solver->leaks.at[i]);
}
