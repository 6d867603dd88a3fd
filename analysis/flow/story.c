#include "analysis/flow/story.h"
#include "analysis/flow/unify.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "analysis/contracts/print/term_print.h"
#include "analysis/flow/call.h"

enum {
    MAX_NOTES = 16,
    MAX_BRANCHES = 3,
    MAX_SUSPICIONS = 4, // that start from one event
    MAX_TEXT = 1024
};

const char *story_subject(const Solver *solver) {
    for (const Naming *naming = solver->frame->namings; naming; naming = naming->next)
        if (naming->source == solver->about)
            return naming->text;
    if (solver->frame->caller)
        return solver->frame->subject;
    const char *text =
        solver->call && solver->path ? call_path_text(solver, solver->call, solver->path) : NULL;
    if (text && *text)
        return text;
    return *solver->subject ? solver->subject : "the value";
}

Event *story_event(Solver *solver, const State *state, EventKind kind) {
    Event *event = arena_alloc(solver->arena, sizeof *event);
    *event = (Event){.before = state->trace,
                     .place = solver->place,
                     .frame = solver->frame,
                     .instr = solver->instr,
                     .depth = state->trace ? state->trace->depth + 1 : 1,
                     .kind = (uint8_t)kind};
    if (kind == EVENT_BRANCH)
        return event;
    event->subject = story_subject(solver);
    event->callee = solver->call ? solver->call->callee : NULL;
    event->clause = solver->witness.clause;
    return event;
}

const FlowCallee *story_callee(const Event *event) {
    const Frame *frame = event->frame;
    while (frame && frame->depth > 1)
        frame = frame->caller;
    return frame && frame->caller ? frame->callee : event->callee;
}

// The trace holds the function's own branches, and a replay keeps those of its callees.
static bool keeps_trace(const Solver *solver) {
    return solver->pass != PASS_QUICK && !solver->frame->caller;
}

void story_result(Solver *solver, State *state, const char *callee, Value result) {
    Range range = value_range(state, result);
    if (!keeps_trace(solver) || !callee || (range_meets(&range, 0, 0) && !range_is(&range, 0)))
        return;
    Event *event = story_event(solver, state, EVENT_BRANCH);
    event->kind = EVENT_RESULT;
    event->subject = callee;
    event->number = range.high < 0 ? -1 : 2 * !range_is(&range, 0);
    event->is_pointer = sym_at(state, result.sym)->flags & SYM_POINTER;
    state->trace = event;
}

void story_branch(Solver *solver, State *state, uint32_t edge, bool is_pointer) {
    if (!keeps_trace(solver))
        return;
    Event *event = story_event(solver, state, EVENT_BRANCH);
    event->number = (int32_t)edge;
    event->is_pointer = is_pointer;
    state->trace = event;
}

void story_alias(Solver *solver, State *state, const char *variable) {
    if (!keeps_trace(solver))
        return;
    Event *event = story_event(solver, state, EVENT_ALIAS);
    event->subject = variable;
    state->trace = event;
}

const Event *story_common(const Event *a, const Event *b) {
    while (a && b && a != b) {
        if (a->depth >= b->depth)
            a = a->before;
        else
            b = b->before;
    }
    return a == b ? a : NULL;
}

const char *story_term(const Solver *solver, const Term *term) {
    Buffer text = {0};
    term_print(&text, unify_closed(term));
    const char *copy = arena_string(solver->arena, buffer_text(&text), text.size);
    buffer_free(&text);
    return copy;
}

const char *story_verb(const Event *died) {
    const char *name = died && died->name ? died->name : "";
    if (!*name && died && died->callee && died->callee->name)
        name = died->callee->name;
    if (died && died->is_move)
        return "reallocated";
    if (strstr(name, "close"))
        return "closed";
    return strstr(name, "free") || strstr(name, "alloc") ? "freed" : "released";
}

__attribute__((format(printf, 2, 0))) static const char *format_text(Solver *solver, const char *format,
                                                                     va_list arguments) {
    char text[MAX_TEXT];
    vsnprintf(text, sizeof text, format, arguments);
    return arena_string(solver->arena, text, strlen(text));
}

// Whether a finding is only another name for one at the same place.
static bool follows_from(Rule rule, Rule earlier) {
    bool was_kill = earlier == RULE_USE_AFTER_KILL || earlier == RULE_DOUBLE_KILL;
    if (rule == RULE_USE_AFTER_KILL || rule == RULE_DOUBLE_KILL)
        return was_kill || earlier == RULE_OVERLAP;
    return was_kill && (rule == RULE_WRONG_OWNER || rule == RULE_WRONG_STATE);
}

static FlowStanding standing_of(Rule rule) {
    bool is_about_paths = rule != RULE_EFFECT && rule != RULE_CONTRACT && rule != RULE_UNPROVEN;
    return is_about_paths ? FLOW_LIKELY : FLOW_CERTAIN;
}

static Draft *start_draft(Solver *solver, Rule rule, FlowStanding standing, const char *text) {
    if (solver->callback) {
        if (rule == RULE_LEAK || rule == RULE_UNPROVEN)
            return NULL;
        rule = rule == RULE_ESCAPE ? rule : RULE_CONTRACT;
        text = arena_format(solver->arena, "%s: %s", solver->callback, text);
    }
    for (uint32_t i = 0; i < solver->drafts.count; i++) {
        const FlowFinding *old = &solver->drafts.at[i].finding;
        if (old->place.instr != solver->place.instr ||
            !(old->rule == rule || follows_from(rule, old->rule) || solver->callback))
            continue;
        if (old->clues.standing != FLOW_SUSPECTED || standing == FLOW_SUSPECTED)
            return NULL;
        solver->drafts.at[i--] = solver->drafts.at[--solver->drafts.count];
    }
    FlowNote *notes = arena_alloc(solver->arena, MAX_NOTES * sizeof *notes);
    FlowFinding finding = {.rule = rule,
                           .place = solver->place,
                           .text = text,
                           .subject = story_subject(solver),
                           .dimension = "",
                           .callee = solver->witness.callee,
                           .clause = solver->witness.clause,
                           .notes = notes,
                           .clues.standing = standing};
    Draft draft = {.finding = finding,
                   .notes = notes,
                   .told = arena_alloc(solver->arena, MAX_NOTES * sizeof *draft.told),
                   .offence = story_event(solver, &(State){0}, EVENT_OFFENCE)};
    VEC_PUSH(solver->drafts, draft);
    return &solver->drafts.at[solver->drafts.count - 1];
}

Draft *story_report(Solver *solver, Rule rule, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_text(solver, format, arguments);
    va_end(arguments);
    return start_draft(solver, rule, standing_of(solver->callback ? RULE_CONTRACT : rule), text);
}

void story_suspect(Solver *solver, Rule rule, const Event *born, const Event *changed) {
    uint32_t alike = 0;
    for (const Draft *old = solver->drafts.at; old != VEC_END(solver->drafts); old++)
        alike += old->finding.clues.standing == FLOW_SUSPECTED &&
                 old->finding.clues.leads[1].instr == story_witness(changed).instr;
    if (solver->pass != PASS_REPLAY && !solver->callback && alike < MAX_SUSPICIONS)
        story_lead(start_draft(solver, rule, FLOW_SUSPECTED, ""), born, changed);
}

void story_doubt(Solver *solver, const char *format, ...) {
    if (solver->pass == PASS_REPLAY || bit_test(solver->doubted, solver->place.instr))
        return;
    bit_set(solver->doubted, solver->place.instr);
    solver->doubts++;
    if (!solver->task->strict)
        return;
    va_list arguments;
    va_start(arguments, format);
    start_draft(solver, RULE_UNPROVEN, FLOW_CERTAIN, format_text(solver, format, arguments));
    va_end(arguments);
}

void story_note(Solver *solver, Draft *draft, FlowPlace place, const char *format, ...) {
    if (!draft || draft->finding.note_count == MAX_NOTES || solver->callback)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_text(solver, format, arguments);
    va_end(arguments);
    for (uint32_t i = 0; i < draft->finding.note_count; i++)
        if (solver->instrs[draft->notes[i].place.instr].span == solver->instrs[place.instr].span &&
            !strcmp(draft->notes[i].text, text))
            return;
    draft->notes[draft->finding.note_count++] = (FlowNote){.place = place, .text = text};
}

static void tell_branch(Solver *solver, Draft *draft, const Event *event) {
    const IrInstr *instr = &solver->instrs[event->place.instr];
    const IrUnit *unit = solver->task->unit;
    const char *condition = ir_string(unit, instr->text);
    const IrBlock *block = graph_block(solver->graph, graph_block_of(solver->graph, event->place.instr));

    const char *zero = event->is_pointer ? "NULL" : "0";
    if (event->kind == EVENT_RESULT)
        story_note(solver, draft, event->place, "when '%s' %s %s%s", event->subject,
                   event->number > 0 ? "does not return" : "returns",
                   event->number < 0 ? "less than 0" : zero,
                   instr->flags & IR_DISCARDED ? ", which nothing tests" : "");
    else if (instr->op == IR_BRANCH && event->is_pointer && !strpbrk(condition, "!=<&|"))
        story_note(solver, draft, event->place, "when '%s' is %sNULL", condition,
                   event->number ? "" : "not ");
    else if (instr->op == IR_BRANCH)
        story_note(solver, draft, event->place, "when '%s' is %s", condition,
                   event->number ? "false" : "true");
    else if ((uint32_t)event->number + 1 == block->edges.count)
        story_note(solver, draft, event->place, "when '%s' matches no case", condition);
    else
        story_note(solver, draft, event->place, "when '%s' is %d", condition,
                   unit->edges[block->edges.first + (uint32_t)event->number].low);
}

void story_tell_path(Solver *solver, Draft *draft, const Event *trace, const Event *since) {
    const Event *branches[MAX_BRANCHES];
    uint32_t count = 0;
    for (; trace && count < MAX_BRANCHES && (!since || trace->depth >= since->depth); trace = trace->before)
        if (trace->kind != EVENT_ALIAS && solver->instrs[trace->place.instr].text &&
            !(trace->kind == EVENT_RESULT && since && since->place.instr == trace->place.instr &&
              trace->number))
            branches[count++] = trace;
    while (count)
        tell_branch(solver, draft, branches[--count]);
}

void story_tell_event(Solver *solver, Draft *draft, const Event *event) {
    if (!draft || !event)
        return;
    uint32_t count = draft->finding.note_count;
    const FlowCallee *callee = story_callee(event);
    bool is_named = callee && callee->name && !strstr(event->subject, callee->name);
    const char *by = is_named ? arena_format(solver->arena, ", by '%s'", callee->name) : "";
    const char *subject = event->subject;
    if (event->kind == EVENT_ACQUIRED)
        story_note(solver, draft, event->place, "'%s' is acquired here%s", subject, by);
    else if (event->kind == EVENT_RETAINED)
        story_note(solver, draft, event->place, "'%s' gains a reference here%s", subject, by);
    else if (event->kind == EVENT_KILLED)
        story_note(solver, draft, event->place, "'%s' is %s here%s", subject, story_verb(event), by);
    else if (event->kind == EVENT_SCOPE_ENDED)
        story_note(solver, draft, event->place, "the scope of '%s' ends here", subject);
    else if (event->kind == EVENT_OVERWRITTEN)
        story_note(solver, draft, event->place, "'%s' is overwritten here", subject);
    else if (event->kind == EVENT_TRANSITION && event->term)
        story_note(solver, draft, event->place, "'%s' becomes %s here%s", subject,
                   story_term(solver, event->term), by);
    if (draft->finding.note_count == count)
        return;
    draft->told[count] = event;
    // A CAP's witness is where the callee first needs the state, which does not show how it leaves it.
    if (event->kind != EVENT_TRANSITION) {
        draft->notes[count].callee = story_witness(event).callee;
        draft->notes[count].clause = event->clause;
    }
}

Witness story_witness(const Event *event) {
    if (!event)
        return (Witness){0};
    bool is_listed = event->callee && event->callee->home == event->frame->task->number;
    uint16_t callee = is_listed ? (uint16_t)(event->callee->index + 1) : 0;
    return (Witness){event->instr + 1, callee, callee ? event->clause : 0};
}

void story_lead(Draft *draft, const Event *born, const Event *changed) {
    if (!draft)
        return;
    draft->leads[0] = born;
    draft->leads[1] = changed;
    for (int i = 0; i < FLOW_LEADS; i++)
        draft->finding.clues.leads[i] = story_witness(draft->leads[i]);
}

static void tell_alias(Solver *solver, Draft *draft, const Event *trace, const char *variable) {
    while (trace && (trace->kind != EVENT_ALIAS || strcmp(trace->subject, variable) != 0))
        trace = trace->before;
    if (trace)
        story_note(solver, draft, trace->place, "'%s' is set to '%s' here", variable,
                   ir_string(solver->task->unit, solver->instrs[trace->place.instr].member));
}

void story_tell_life(Solver *solver, Draft *draft, const State *state, SymId id) {
    const Sym *sym = sym_at(state, id);
    const Event *died = sym_is_killed(sym) ? sym->died : NULL;
    if (!draft)
        return;
    story_lead(draft, sym->born, died);
    story_tell_event(solver, draft, sym->born);
    if (died && strcmp(died->subject, draft->finding.subject) != 0) {
        tell_alias(solver, draft, state->trace, draft->finding.subject);
        tell_alias(solver, draft, died->before, died->subject);
    }
    if (died) {
        story_tell_path(solver, draft, died->before, sym->born);
        story_tell_event(solver, draft, died);
    }
    story_tell_path(solver, draft, state->trace, died ? died : sym->born);
    EACH_CELL(i, state, id)
        if (slot_is_stance(state->cells.at[i].slot))
            draft->finding.dimension = solver_slot_name(solver, state->cells.at[i].slot);
}
