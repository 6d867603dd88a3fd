// Tells the path that was found: the solver's notes, with the calls that led to each event in a callee.
#include <stdlib.h>

#include "analysis/confirm/replay.h"
#include "analysis/flow/story.h"

typedef struct Teller {
    VEC(FlowNote) notes;
    Arena *arena;
} Teller;

static const char *own_deed(const Event *event, Rule rule) {
    if (event->kind == EVENT_ACQUIRED)
        return "acquires it";
    if (event->kind == EVENT_RETAINED)
        return "takes a reference to it";
    if (event->kind == EVENT_OVERWRITTEN)
        return "overwrites it";
    if (event->kind == EVENT_SCOPE_ENDED)
        return "ends its scope";
    if (event->kind == EVENT_TRANSITION)
        return "changes its state";
    if (event->kind == EVENT_KILLED || rule == RULE_DOUBLE_KILL || rule == RULE_INVALID_KILL)
        return "releases it";
    return rule == RULE_WRONG_STATE ? "needs that state" : "uses it";
}

static void add_note(Teller *teller, const Frame *frame, uint32_t instr, const char *text) {
    if (frame_instr(frame, instr)->span)
        VEC_PUSH(teller->notes, (FlowNote){.place = {instr, 0},
                                           .text = text,
                                           .body = frame->task->number,
                                           .depth = (uint16_t)frame->depth});
}

static void tell_call(Teller *teller, const Frame *frame, uint32_t instr, const Event *event,
                      const char *callee) {
    const char *verb = event->kind == EVENT_ACQUIRED ? "gets it from" : "passes it to";
    add_note(teller, frame, instr,
             arena_format(teller->arena, "'%s' %s '%s'", frame->callee->name, verb, callee));
}

static void tell_callers(Teller *teller, const Frame *frame, const Event *event) {
    if (frame->depth < 2)
        return;
    tell_callers(teller, frame->caller, event);
    tell_call(teller, frame->caller, frame->call, event, frame->callee->name);
}

static void tell_inside(Teller *teller, const Event *event, Rule rule) {
    const Frame *frame = event->frame;
    tell_callers(teller, frame, event);
    uint32_t count = teller->notes.count;
    if (event->callee && event->callee->name)
        tell_call(teller, frame, event->instr, event, event->callee->name);
    else
        add_note(teller, frame, event->instr,
                 arena_format(teller->arena, "'%s' %s here", frame->callee->name, own_deed(event, rule)));
    if (teller->notes.count > count && event->kind != EVENT_TRANSITION) {
        teller->notes.at[count].callee = story_witness(event).callee;
        teller->notes.at[count].clause = story_witness(event).clause;
    }
}

FlowFinding notes_tell(const Replay *replay, const Hit *hit, Arena *arena) {
    const Draft *draft = &hit->draft;
    const FlowFinding *candidate = replay->goal.candidate;
    FlowFinding finding = draft->finding;
    Teller teller = {.arena = arena};
    for (uint32_t i = 0; i < finding.note_count; i++) {
        FlowNote note = draft->notes[i];
        const Event *event = draft->told[i];
        bool is_inside = event && event->frame->caller;
        if (is_inside)
            note = (FlowNote){.place = activation_of(event->frame)->place, .text = note.text};
        note.text = arena_format(arena, "%s", note.text);
        VEC_PUSH(teller.notes, note);
        if (is_inside)
            tell_inside(&teller, event, finding.rule);
    }
    uint32_t before = teller.notes.count;
    if (draft->offence->frame->caller) {
        tell_inside(&teller, draft->offence, finding.rule);
        finding.place = activation_of(draft->offence->frame)->place;
        finding.callee = finding.clause = 0;
    }
    // The solver has worded it in the function's own terms, and baselines know it by those words.
    if (finding.place.instr == candidate->place.instr && *candidate->text &&
        (draft->offence->frame->caller || finding.rule == RULE_LEAK)) {
        finding.rule = candidate->rule;
        finding.place = candidate->place;
        finding.text = candidate->text;
        finding.subject = candidate->subject;
    }
    finding.text = arena_format(arena, "%s", finding.text);
    finding.subject = arena_format(arena, "%s", finding.subject);
    finding.notes = arena_copy(arena, teller.notes.at, teller.notes.count * sizeof(FlowNote));
    finding.note_count = teller.notes.count;
    finding.notes_after = teller.notes.count - before;
    free(teller.notes.at);
    return finding;
}

void notes_assume(FlowFinding *finding, AssumptionKind kind, const Turn *turn, Arena *arena) {
    finding->assumption = (FlowNote){.place = turn ? (FlowPlace){turn->instr, 0} : finding->place,
                                     .text = verdict_words(arena, kind, turn, finding->subject),
                                     .body = turn ? turn->at->frame.task->number : 0,
                                     .depth = turn ? (uint16_t)turn->at->frame.depth : 0};
}
