// A leak is reported once, at the acquisition, with a note at each exit that loses it.
#include <string.h>

#include "analysis/flow/exits.h"
#include "analysis/flow/story.h"

void leaks_record(Solver *solver, const State *state, const Lost *found, bool in_loop) {
    // An early return skips the release for certain. The way to the last may be the one without the resource.
    Lost own = *found;
    const Lost *lost = &own;
    own.is_loose |= own.is_optional && solver->place.instr == solver->task->function->instrs.count - 1;
    uint32_t at = 0;
    while (at < solver->leaks.count && solver->leaks.at[at].lost.born->place.instr != lost->born->place.instr)
        at++;
    Leak fresh = {
        .lost = *lost, .trace = solver->pass == PASS_EXACT ? state->trace : lost->trace, .in_loop = in_loop};
    if (at == solver->leaks.count)
        VEC_PUSH(solver->leaks, fresh);
    Leak *leak = &solver->leaks.at[at];
    if (leak->lost.is_loose > lost->is_loose || leak->lost.is_anonymous > lost->is_anonymous)
        *leak = fresh;
    if (lost->is_loose > leak->lost.is_loose || in_loop || leak->exit_count == MAX_LEAK_EXITS)
        return;
    for (uint32_t i = 0; i < leak->exit_count; i++)
        if (leak->exits[i] == solver->place.instr)
            return;
    leak->exits[leak->exit_count++] = solver->place.instr;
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
    if (born->callee && born->callee->name &&
        strncmp(born->subject, born->callee->name, strlen(born->callee->name)) != 0)
        return story_report(solver, RULE_LEAK, "'%s', from '%s', is not %s", born->subject,
                            born->callee->name, verb);
    return story_report(solver, RULE_LEAK, "'%s' is not %s", born->subject, verb);
}

static void report(Solver *solver, const Leak *leak) {
    const Event *born = leak->lost.born;
    solver->place = (FlowPlace){born->place.instr, 0};
    solver->subject = born->subject;
    solver->witness = (Witness){0, born->callee ? (uint16_t)(born->callee->index + 1) : 0, born->clause};
    bool is_released = bit_test(solver->released, born->place.instr);
    // A lock in another's object is a leak only if this function does release it on some path.
    if (leak->lost.is_anonymous ? !is_released : leak->lost.is_loose && is_released) {
        if (leak->lost.is_loose)
            story_doubt(solver, "it is not known whether '%s' is released on every path", born->subject);
        return;
    }
    solver_suspect(solver, born);
    Draft *draft = start_report(solver, &leak->lost);
    if (draft && leak->lost.stance)
        draft->finding.dimension = leak->lost.stance->dimension;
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
    solver->call = NULL;
    for (uint32_t i = 0; i < solver->leaks.count; i++)
        report(solver, &solver->leaks.at[i]);
}

void leaks_withdraw_unconfirmed(Solver *solver) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < solver->drafts.count; i++) {
        const FlowFinding *finding = &solver->drafts.at[i].finding;
        if (finding->rule != RULE_LEAK || !bit_test(solver->released, finding->place.instr))
            solver->drafts.at[kept++] = solver->drafts.at[i];
    }
    solver->drafts.count = kept;
}
