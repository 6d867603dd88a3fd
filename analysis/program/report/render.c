#include "analysis/program/report/render.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/diagnostics/program_text.h"
#include "analysis/program/data/units.h"
#include "analysis/program/link/annotations.h"
#include "analysis/program/members/members.h"
#include "analysis/program/report/callee_notes.h"
#include "analysis/program/report/possible.h"
#include "analysis/program/solve/confirmation.h"

typedef struct {
    Finding finding;
    const Unit *unit;
    const Function *function; // with 'flow': its notes are resolved only if it is kept
    const FlowFinding *flow;
    const char *helper; // as in FlowFinding
    uint32_t sequence;
} Pending;

typedef struct {
    Program *program;
    VEC(Pending) pending;
    VEC(const char *) errors;
    VEC(ProgramFunctionName) over_budget;
    Table ignores;
    Table leaks; // the lines that their traces go through
} Render;

static int compare_numbers(uint32_t a, uint32_t b) {
    return (a > b) - (a < b);
}

int render_compare_places(const FindingPlace *a, const FindingPlace *b) {
    int order = strcmp(a->file, b->file);
    if (!order)
        order = compare_numbers(a->line, b->line);
    return order ? order : compare_numbers(a->column, b->column);
}

// The argument, else the instruction, else the function: whichever first has a span.
static FindingPlace place_in(const Function *function, FlowPlace place) {
    const IrUnit *ir = &function->unit->ir;
    IrSpanId span = 0;
    if (place.instr < function->ir->instrs.count) {
        const IrInstr *instr = &ir->instrs[function->ir->instrs.first + place.instr];
        if (instr->op == IR_CALL && place.argument && place.argument <= ir->calls[instr->number].args.count)
            span = ir->args[ir->calls[instr->number].args.first + place.argument - 1].span;
        span = span ? span : instr->span;
    }
    return units_place(function->unit, span ? span : function->ir->span);
}

static const char *or_empty(const char *text) {
    return text ? text : "";
}

static Pending *add_pending(Render *render, const Unit *unit, Rule rule, FindingPlace place,
                            const char *message) {
    Finding finding = {.rule = rule,
                       .place = place,
                       .message = or_empty(message),
                       .function = "",
                       .subject = "",
                       .dimension = "",
                       .assumption = ""};
    Pending pending = {.finding = finding, .unit = unit, .sequence = render->pending.count};
    VEC_PUSH(render->pending, pending);
    return &render->pending.at[pending.sequence];
}

static void add_function(Render *render, const Function *function) {
    const FlowResult *result = &function->latest->result;
    const char *name = function->symbol->name;
    for (uint32_t i = 0; i < function->confirmation.finding_count; i++) {
        const FlowFinding *flow = &function->confirmation.findings[i];
        Pending *pending =
            add_pending(render, function->unit, flow->rule, place_in(function, flow->place), flow->text);
        pending->function = function;
        pending->flow = flow;
        pending->finding.function = name;
        pending->finding.subject = or_empty(flow->subject);
        pending->finding.dimension = or_empty(flow->dimension);
        pending->finding.assumption = or_empty(flow->assumption.text);
        pending->helper = flow->helper;
    }
    if (!result->over_budget && !function->is_unsettled)
        return;
    FindingPlace place = units_place(function->unit, function->ir->span);
    VEC_PUSH(render->over_budget, (ProgramFunctionName){name, place, result->is_partial});
    if (function->is_unsettled && render->program->options.strict) {
        const char *message = program_text_unsettled(&render->program->arena, name);
        add_pending(render, function->unit, RULE_UNPROVEN, place, message)->finding.function = name;
    }
}

static void add_problem(Render *render, Unit *unit, const BindProblem *problem) {
    if (problem->model) {
        VEC_PUSH(render->errors, arena_format(&render->program->arena, "%s:%u:%u: error: %s", problem->model,
                                              problem->line, problem->column, problem->text));
        return;
    }
    Pending *pending =
        add_pending(render, unit, RULE_ANNOTATION, units_place(unit, problem->span), problem->text);
    pending->finding.subject = or_empty(problem->subject);
}

static void add_contradiction(Render *render, const Symbol *symbol) {
    Arena *arena = &render->program->arena;
    const Symbol *other = symbol->contradicted;
    FindingNote note = {annotations_place(other), program_text_conflict_note(), "", 0};
    const char *message = program_text_conflict(arena, symbol->name);
    FindingPlace place = annotations_place(symbol);
    Finding *finding = &add_pending(render, symbol->unit, RULE_ANNOTATION, place, message)->finding;
    finding->subject = symbol->name;
    finding->notes = arena_copy(arena, &note, sizeof note);
    finding->note_count = finding->notes_before = 1;
}

static uint64_t line_key(const FindingPlace *place, Rule rule) {
    return hash_text((uint64_t)place->line * RULE_COUNT + rule, place->file);
}

static void read_ignore(Render *render, Unit *unit, const IrIgnore *ignore) {
    static const char prefix[] = "capstate-"; // as a finding shows the rule
    const char *name = ir_string(&unit->ir, ignore->rule);
    Rule rule = rule_named(strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : name);
    FindingPlace place = units_place(unit, ignore->span);
    if (rule != RULE_COUNT) {
        table_add(&render->ignores, line_key(&place, rule));
        return;
    }
    const char *message = program_text_unknown_rule(&render->program->arena, name);
    add_pending(render, unit, RULE_ANNOTATION, place, message)->finding.subject = name;
}

static void add_all(Render *render) {
    const Program *program = render->program;
    for (uint32_t i = 0; i < program->functions.count; i++)
        if (!program->functions.at[i]->is_system)
            add_function(render, program->functions.at[i]);
    for (uint32_t u = 0; u < program->units.count; u++) {
        Unit *unit = program->units.at[u];
        if (unit->is_imported)
            continue;
        for (uint32_t i = 0; i < unit->problem_count; i++)
            add_problem(render, unit, &unit->problems[i]);
        for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++)
            if (unit->symbols[id].contradicted)
                add_contradiction(render, &unit->symbols[id]);
        for (uint32_t i = 0; i < unit->ir.ignores_count; i++)
            read_ignore(render, unit, &unit->ir.ignores[i]);
    }
}

// Units are added in their sorted order, so the sequence does not depend on the order of the inputs.
static int compare_pending(const void *left, const void *right) {
    const Pending *a = left, *b = right;
    int order = render_compare_places(&a->finding.place, &b->finding.place);
    if (!order)
        order = compare_numbers(a->finding.rule, b->finding.rule);
    return order ? order : compare_numbers(a->sequence, b->sequence);
}

// Two units may word one mistake in a header differently, so a place belongs to the first that reports it.
static bool is_repeat(Table *seen, const Pending *pending) {
    uint64_t line = line_key(&pending->finding.place, pending->finding.rule);
    void **owner = table_place(seen, hash_mix(line, pending->finding.place.column));
    if (*owner && *owner != pending->unit)
        return true;
    *owner = (void *)pending->unit;
    return !table_add(seen,
                      hash_text(hash_mix(line, pending->finding.place.column), pending->finding.message));
}

static void resolve_note(Program *program, const Function *function, const FlowNote *note, const char *text,
                         NoteList *notes) {
    const Function *body = confirmation_body(function, note->body);
    if (!body)
        return;
    VEC_PUSH(*notes, (FindingNote){place_in(body, note->place), text, body->symbol->name, note->depth});
    callee_notes_add(program, body, note->depth, note->callee, note->clause, notes);
}

static void resolve_notes(Program *program, Pending *pending) {
    NoteList notes = {0};
    const FlowFinding *flow = pending->flow;
    for (uint32_t i = 0; i < flow->note_count; i++) {
        resolve_note(program, pending->function, &flow->notes[i], or_empty(flow->notes[i].text), &notes);
        if (i + flow->notes_after < flow->note_count)
            pending->finding.notes_before = notes.count;
    }
    callee_notes_add(program, pending->function, 0, flow->callee, flow->clause, &notes);
    if (flow->assumption.text)
        resolve_note(program, pending->function, &flow->assumption,
                     program_text_assumes(&program->arena, pending->finding.assumption), &notes);
    pending->finding.notes = arena_copy(&program->arena, notes.at, notes.count * sizeof *notes.at);
    pending->finding.note_count = notes.count;
    pending->flow = NULL;
    free(notes.at);
}

static FindingPlace place_of(Site site) {
    const IrInstr *first = &site.function->unit->ir.instrs[site.function->ir->instrs.first];
    return place_in(site.function, (FlowPlace){(uint32_t)(site.instr - first), 0});
}

static bool is_reported(void *context, const Fill *fill) {
    const Render *render = context;
    FindingPlace place = place_of(fill->acquired);
    return table_get(&render->leaks, line_key(&place, RULE_LEAK));
}

static void add_member(Render *render, const ForgottenMember *forgotten) {
    Arena *arena = &render->program->arena;
    const Function *filler = forgotten->fill.acquired.function,
                   *destructor = forgotten->disposal.site.function;
    const char *subject = program_text_member(
        arena, ir_string(&filler->unit->ir, forgotten->fill.store->text), forgotten->name);
    const char *message = program_text_forgotten(arena, subject, forgotten->fill.acquirer->name);
    FindingNote note = {
        place_of(forgotten->disposal.site),
        program_text_destructor(arena, destructor->symbol->name,
                                ir_string(&destructor->unit->ir, forgotten->disposal.type->name),
                                forgotten->name),
        destructor->symbol->name, 0};
    Finding *finding =
        &add_pending(render, filler->unit, RULE_LEAK, place_of(forgotten->fill.acquired), message)->finding;
    finding->function = filler->symbol->name;
    finding->subject = subject;
    finding->notes = arena_copy(arena, &note, sizeof note);
    finding->note_count = finding->notes_before = 1;
    if (forgotten->is_released_elsewhere)
        possible_assume(finding, program_text_not_yet_released(arena, forgotten->name), arena);
}

// Where the solver has seen a member lost, its finding stands for the mistake.
static void add_members(Render *render) {
    for (Pending *pending = render->pending.at; pending != VEC_END(render->pending); pending++) {
        if (!pending->flow || pending->finding.rule != RULE_LEAK)
            continue;
        resolve_notes(render->program, pending);
        table_add(&render->leaks, line_key(&pending->finding.place, RULE_LEAK));
        for (uint32_t i = 0; i < pending->finding.note_count; i++)
            table_add(&render->leaks, line_key(&pending->finding.notes[i].place, RULE_LEAK));
    }
    ForgottenMembers forgotten = members_find_forgotten(render->program, is_reported, render);
    for (uint32_t i = 0; i < forgotten.count; i++)
        add_member(render, &forgotten.at[i]);
    free(forgotten.at);
}

static void finish_findings(Render *render) {
    Program *program = render->program;
    Finding *findings = arena_alloc(&program->arena, render->pending.count * sizeof *findings);
    program->report.findings = findings;
    if (render->pending.count)
        qsort(render->pending.at, render->pending.count, sizeof(Pending), compare_pending);
    Table seen = {0};
    const char **helpers = memory_zeroed(render->pending.count + 1, sizeof *helpers);
    for (uint32_t i = 0; i < render->pending.count; i++) {
        Pending *pending = &render->pending.at[i];
        if (is_repeat(&seen, pending))
            continue;
        if (table_get(&render->ignores, line_key(&pending->finding.place, pending->finding.rule))) {
            program->report.stats.ignored++;
            continue;
        }
        if (pending->flow)
            resolve_notes(program, pending);
        helpers[program->report.finding_count] = pending->helper;
        findings[program->report.finding_count++] = pending->finding;
    }
    program->report.finding_count =
        possible_merge_alike(findings, helpers, program->report.finding_count, &program->arena);
    free(helpers);
    table_free(&seen);
}

// Copies the items to the program's arena, sorted and without repeats.
static const void *distinct(Program *program, void *items, uint32_t count, size_t size,
                            int (*compare)(const void *, const void *), uint32_t *kept) {
    char *copy = arena_alloc(&program->arena, count * size);
    if (count)
        qsort(items, count, size, compare);
    for (const char *item = items; count--; item += size)
        if (!*kept || compare(copy + (*kept - 1) * size, item) != 0)
            memcpy(copy + (*kept)++ * size, item, size);
    return copy;
}

static int compare_texts(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static int compare_names(const void *left, const void *right) {
    const ProgramFunctionName *a = left, *b = right;
    int order = render_compare_places(&a->place, &b->place);
    return order ? order : strcmp(a->name, b->name);
}

static bool took_a_solve(const Function *function) {
    for (uint32_t i = 0; i < function->history.count; i++)
        if (!function->history.at[i]->record.at)
            return true;
    return false;
}

static void count_functions(Program *program) {
    ProgramStats *stats = &program->report.stats;
    Table all = {0}, analysed = {0};
    for (uint32_t i = 0; i < program->functions.count; i++) {
        const Function *function = program->functions.at[i];
        if (took_a_solve(function))
            table_add(&analysed, function->latest->key);
        if (!table_add(&all, function->latest->key) || function->is_system)
            continue;
        stats->doubts += function->latest->result.doubts + function->is_unsettled;
        stats->unreached += function->latest->result.unreached;
    }
    stats->functions_analysed = analysed.count;
    stats->functions_reused = all.count - analysed.count;
    stats->solves = program->solves;
    table_free(&all);
    table_free(&analysed);
}

void render_report(Program *program) {
    Render render = {.program = program};
    ProgramReport *report = &program->report;
    add_all(&render);
    add_members(&render);
    finish_findings(&render);
    report->errors = distinct(program, render.errors.at, render.errors.count, sizeof(char *), compare_texts,
                              &report->error_count);
    report->over_budget = distinct(program, render.over_budget.at, render.over_budget.count,
                                   sizeof(ProgramFunctionName), compare_names, &report->over_budget_count);
    count_functions(program);
    free(render.pending.at);
    free(render.errors.at);
    free(render.over_budget.at);
    table_free(&render.ignores);
    table_free(&render.leaks);
}
