// Turns a candidate into a finding with its message and notes. It refers to instructions and not to lines, so
// it can be stored.
//
// An event inside a callee gets a note for each call that leads to it. That recursion climbs the frames.
#include "analysis/diagnostics/diagnostic.h"

#include <stdlib.h>

#include "analysis/diagnostics/call_text.h"
#include "analysis/diagnostics/precondition_text.h"
#include "analysis/diagnostics/rule_text.h"
#include "analysis/domain/context/trace.h"

typedef struct NoteList {
    VEC(FlowNote) notes;
    Arena *arena;
} NoteList;

static Deed deed_of(const Event *event, Rule rule) {
    if (event->kind == EVENT_ACQUIRED)
        return DEED_ACQUIRES;
    if (event->kind == EVENT_RETAINED)
        return DEED_RETAINS;
    if (event->kind == EVENT_OVERWRITTEN)
        return DEED_OVERWRITES;
    if (event->kind == EVENT_SCOPE_ENDED)
        return DEED_ENDS_SCOPE;
    if (event->kind == EVENT_TRANSITION)
        return DEED_CHANGES_STATE;
    if (event->kind == EVENT_KILLED || rule == RULE_DOUBLE_KILL || rule == RULE_INVALID_KILL)
        return DEED_RELEASES;
    return rule == RULE_WRONG_STATE ? DEED_NEEDS_STATE : DEED_USES;
}

static void add_note(NoteList *list, const Frame *frame, uint32_t instr, const char *text) {
    if (frame_instr(frame, instr)->span)
        VEC_PUSH(list->notes, (FlowNote){.place = {instr, 0},
                                         .text = text,
                                         .body = frame->task->number,
                                         .depth = (uint16_t)frame->depth});
}

static void note_call(NoteList *list, const Frame *frame, uint32_t instr, const Event *event,
                      const char *callee) {
    Handover handover = event->kind == EVENT_ACQUIRED ? HANDOVER_RESULT : HANDOVER_ARGUMENT;
    add_note(list, frame, instr, call_text_handover(list->arena, frame->callee->name, handover, callee));
}

static void note_callers(NoteList *list, const Frame *frame, const Event *event) {
    if (frame->depth < 2)
        return;
    note_callers(list, frame->caller, event);
    note_call(list, frame->caller, frame->call, event, frame->callee->name);
}

static void note_inside(NoteList *list, const Event *event, Rule rule) {
    const Frame *frame = event->frame;
    note_callers(list, frame, event);
    uint32_t count = list->notes.count;
    if (event->callee && event->callee->name)
        note_call(list, frame, event->instr, event, event->callee->name);
    else
        add_note(list, frame, event->instr,
                 call_text_deed(list->arena, frame->callee->name, deed_of(event, rule)));
    if (list->notes.count > count && event->kind != EVENT_TRANSITION) {
        list->notes.at[count].callee = trace_witness(event).callee;
        list->notes.at[count].clause = trace_witness(event).clause;
    }
}

static const char *message_of(Wording *wording, const Candidate *candidate) {
    if (candidate->is_suspicion)
        return "";
    const char *text = candidate->unmet ? precondition_text_of(wording, candidate)
                                        : rule_text_of(candidate->rule)->word(wording, candidate);
    if (!candidate->callback)
        return text;
    wording->note_count = 0; // they would describe a body that only calls the function
    return wording_format(wording, "'%s' does not fit '%s': %s", candidate->callback,
                          candidate->callback_type, text);
}

// An event in a callee gets a note at the call, and then one where it happens.
static void list_notes(NoteList *list, const Wording *wording, Rule rule) {
    for (uint32_t i = 0; i < wording->note_count; i++) {
        const Event *event = wording->events[i];
        if (event && event->frame->caller) {
            VEC_PUSH(list->notes, (FlowNote){.place = event->frame->place, .text = wording->notes[i].text});
            note_inside(list, event, rule);
        } else {
            VEC_PUSH(list->notes, wording->notes[i]);
        }
    }
}

FlowFinding diagnostic_of(const Candidate *candidate, const Cfg *cfg, Arena *arena) {
    Wording wording = {.cfg = cfg, .arena = arena};
    FlowFinding finding = {.rule = candidate->filed_under,
                           .place = candidate->place,
                           .text = message_of(&wording, candidate),
                           .subject = arena_format(arena, "%s", candidate->subject),
                           .dimension = candidate->dimension ? candidate->dimension : "",
                           .callee = candidate->callee,
                           .clause = candidate->clause,
                           .clues = candidate->clues};
    NoteList list = {.arena = arena};
    list_notes(&list, &wording, finding.rule);
    uint32_t before = list.notes.count;
    if (candidate->offence->frame->caller) {
        note_inside(&list, candidate->offence, finding.rule);
        finding.place = candidate->offence->frame->place;
        finding.callee = finding.clause = 0;
    }
    finding.notes = arena_copy(arena, list.notes.at, list.notes.count * sizeof(FlowNote));
    finding.note_count = list.notes.count;
    finding.notes_after = list.notes.count - before;
    free(list.notes.at);
    return finding;
}
