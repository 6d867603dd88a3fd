// Turns the events of a trace into notes.
#include "analysis/diagnostics/notes.h"

#include <string.h>

#include "analysis/domain/context/trace.h"

static void note_branch(Wording *wording, const Event *event) {
    const IrInstr *instr = wording_instr(wording, event->place);
    const IrUnit *unit = wording->cfg->unit;
    const char *condition = ir_string(unit, instr->text);
    const IrBlock *block = cfg_block(wording->cfg, cfg_block_of(wording->cfg, event->place.instr));

    const char *zero = event->is_pointer ? "NULL" : "0";
    if (event->kind == EVENT_RESULT)
        wording_note(wording, event->place, "when '%s' %s %s%s", event->subject,
                     event->number > 0 ? "does not return" : "returns",
                     event->number < 0 ? "less than 0" : zero,
                     instr->flags & IR_DISCARDED ? ", which nothing tests" : "");
    else if (instr->op == IR_BRANCH && event->is_pointer && !strpbrk(condition, "!=<&|"))
        wording_note(wording, event->place, "when '%s' is %sNULL", condition, event->number ? "" : "not ");
    else if (instr->op == IR_BRANCH)
        wording_note(wording, event->place, "when '%s' is %s", condition, event->number ? "false" : "true");
    else if ((uint32_t)event->number + 1 == block->edges.count)
        wording_note(wording, event->place, "when '%s' matches no case", condition);
    else
        wording_note(wording, event->place, "when '%s' is %d", condition,
                     unit->edges[block->edges.first + (uint32_t)event->number].low);
}

void notes_path(Wording *wording, const Event *trace, const Event *since) {
    const Event *branches[MAX_BRANCHES];
    uint32_t count = 0;
    for (; trace && count < MAX_BRANCHES && (!since || trace->depth >= since->depth); trace = trace->before)
        if (trace->kind != EVENT_ALIAS && wording_instr(wording, trace->place)->text &&
            !(trace->kind == EVENT_RESULT && since && since->place.instr == trace->place.instr &&
              trace->number))
            branches[count++] = trace;
    while (count)
        note_branch(wording, branches[--count]);
}

void notes_event(Wording *wording, const Event *event) {
    if (!event)
        return;
    uint32_t count = wording->note_count;
    const FlowCallee *callee = trace_callee(event);
    bool is_named = callee && callee->name && !strstr(event->subject, callee->name);
    const char *by = is_named ? arena_format(wording->arena, ", by '%s'", callee->name) : "";
    const char *subject = event->subject;
    if (event->kind == EVENT_ACQUIRED)
        wording_note(wording, event->place, "'%s' is acquired here%s", subject, by);
    else if (event->kind == EVENT_RETAINED)
        wording_note(wording, event->place, "'%s' gains a reference here%s", subject, by);
    else if (event->kind == EVENT_KILLED)
        wording_note(wording, event->place, "'%s' is %s here%s", subject, wording_verb(event), by);
    else if (event->kind == EVENT_SCOPE_ENDED)
        wording_note(wording, event->place, "the scope of '%s' ends here", subject);
    else if (event->kind == EVENT_OVERWRITTEN)
        wording_note(wording, event->place, "'%s' is overwritten here", subject);
    else if (event->kind == EVENT_TRANSITION && event->term)
        wording_note(wording, event->place, "'%s' becomes %s here%s", subject,
                     wording_term(wording, event->term), by);
    if (wording->note_count == count)
        return;
    wording->events[count] = event;
    // A CAP's witness is where the callee first needs the state, which does not show how it leaves it.
    if (event->kind != EVENT_TRANSITION) {
        wording->notes[count].callee = trace_witness(event).callee;
        wording->notes[count].clause = event->clause;
    }
}

static void note_alias(Wording *wording, const Event *trace, const char *variable) {
    while (trace && (trace->kind != EVENT_ALIAS || strcmp(trace->subject, variable) != 0))
        trace = trace->before;
    if (trace)
        wording_note(wording, trace->place, "'%s' is set to '%s' here", variable,
                     ir_string(wording->cfg->unit, wording_instr(wording, trace->place)->member));
}

void notes_history(Wording *wording, const Candidate *candidate) {
    const Event *died = candidate->changed;
    notes_event(wording, candidate->born);
    if (died && strcmp(died->subject, candidate->subject) != 0) {
        note_alias(wording, candidate->trace, candidate->subject);
        note_alias(wording, died->before, died->subject);
    }
    if (died) {
        notes_path(wording, died->before, candidate->born);
        notes_event(wording, died);
    }
    notes_path(wording, candidate->trace, died ? died : candidate->born);
}
