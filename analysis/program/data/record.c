#include "analysis/program/data/record.h"

#include <stdlib.h>

#include "analysis/contracts/serial.h"

#define NO_SOLUTION UINT32_MAX

// In a solution, a place is followed by the callee and clause at which its trace goes on.
static void put_step(Buffer *out, FlowPlace place, uint16_t callee, uint16_t clause) {
    wire_put32(out, place.instr);
    wire_put32(out, place.argument);
    wire_put32(out, (uint32_t)callee << 16 | clause);
}

static void get_step(Wire *wire, FlowPlace *place, uint16_t *callee, uint16_t *clause) {
    place->instr = wire_get32(wire);
    place->argument = wire_get32(wire);
    uint32_t both = wire_get32(wire);
    *callee = (uint16_t)(both >> 16);
    *clause = (uint16_t)both;
}

static Rule get_rule(Wire *wire) {
    uint32_t rule = wire_get32(wire);
    wire->failed |= rule >= RULE_COUNT;
    return (Rule)(rule % RULE_COUNT);
}

static void put_note(Buffer *out, const FlowNote *note) {
    put_step(out, note->place, note->callee, note->clause);
    wire_put32(out, (uint32_t)note->body << 16 | note->depth);
    wire_put_text(out, note->text);
}

static void get_note(Wire *wire, FlowNote *note) {
    get_step(wire, &note->place, &note->callee, &note->clause);
    uint32_t both = wire_get32(wire);
    note->body = (uint16_t)(both >> 16);
    note->depth = (uint16_t)both;
    note->text = wire_get_text(wire);
}

static void put_clues(Buffer *out, const FlowClues *clues) {
    wire_put32(out, clues->standing);
    for (int i = 0; i < FLOW_LEADS; i++)
        put_step(out, (FlowPlace){clues->leads[i].instr, 0}, clues->leads[i].callee, clues->leads[i].clause);
    wire_put32(out, 2U * clues->held_signs + clues->is_never_released);
    wire_put64(out, clues->held_exits);
    wire_put32(out, clues->released_variable);
}

static FlowStanding get_standing(Wire *wire) {
    FlowStanding standing = (FlowStanding)wire_get32(wire);
    switch (standing) {
    case FLOW_CERTAIN:
    case FLOW_LIKELY:
    case FLOW_SUSPECTED:
        return standing;
    }
    wire->failed = true;
    return FLOW_CERTAIN;
}

static void get_clues(Wire *wire, FlowClues *clues) {
    clues->standing = get_standing(wire);
    for (int i = 0; i < FLOW_LEADS; i++) {
        FlowPlace place;
        get_step(wire, &place, &clues->leads[i].callee, &clues->leads[i].clause);
        clues->leads[i].instr = place.instr;
    }
    uint32_t both = wire_get32(wire);
    clues->is_never_released = both % 2;
    clues->held_signs = (uint8_t)(both / 2);
    clues->held_exits = wire_get64(wire);
    clues->released_variable = wire_get32(wire);
}

static void put_flow_finding(Buffer *out, const FlowFinding *finding) {
    wire_put32(out, finding->rule);
    put_step(out, finding->place, finding->callee, finding->clause);
    wire_put_text(out, finding->text);
    wire_put_text(out, finding->subject);
    wire_put_text(out, finding->dimension);
    wire_put_text(out, finding->helper);
    put_clues(out, &finding->clues);
    put_note(out, &finding->assumption);
    wire_put32(out, finding->notes_after);
    wire_put32(out, finding->note_count);
    for (uint32_t i = 0; i < finding->note_count; i++)
        put_note(out, &finding->notes[i]);
}

static const char *unless_empty(const char *text) {
    return *text ? text : NULL;
}

static void get_flow_finding(Wire *wire, FlowFinding *finding, Arena *arena) {
    finding->rule = get_rule(wire);
    get_step(wire, &finding->place, &finding->callee, &finding->clause);
    finding->text = wire_get_text(wire);
    finding->subject = wire_get_text(wire);
    finding->dimension = wire_get_text(wire);
    finding->helper = unless_empty(wire_get_text(wire));
    get_clues(wire, &finding->clues);
    get_note(wire, &finding->assumption);
    finding->assumption.text = unless_empty(finding->assumption.text);
    finding->notes_after = wire_get32(wire);
    finding->note_count = wire_get_count(wire);
    wire->failed |= finding->notes_after > finding->note_count;
    FlowNote *notes = arena_alloc(arena, finding->note_count * sizeof *notes);
    finding->notes = notes;
    for (uint32_t i = 0; i < finding->note_count; i++)
        get_note(wire, &notes[i]);
}

static void put_flow_findings(Buffer *out, const FlowFinding *findings, uint32_t count) {
    wire_put32(out, count);
    for (uint32_t i = 0; i < count; i++)
        put_flow_finding(out, &findings[i]);
}

static const FlowFinding *get_flow_findings(Wire *wire, uint32_t *count, Arena *arena) {
    *count = wire_get_count(wire);
    FlowFinding *findings = arena_alloc(arena, *count * sizeof *findings);
    for (uint32_t i = 0; i < *count; i++)
        get_flow_finding(wire, &findings[i], arena);
    return findings;
}

static void put_confirmation(Buffer *out, const Confirmation *confirmation) {
    wire_put32(out, confirmation->route_count);
    for (uint32_t i = 0; i < confirmation->route_count; i++) {
        wire_put32(out, (uint32_t)confirmation->routes[i].home << 16 | confirmation->routes[i].callee);
        wire_put64(out, confirmation->routes[i].key);
    }
    put_flow_findings(out, confirmation->findings, confirmation->finding_count);
}

bool record_read_confirmation(Wire wire, Confirmation *confirmation, Arena *arena) {
    confirmation->route_count = wire_get_count(&wire);
    confirmation->routes = arena_alloc(arena, confirmation->route_count * sizeof(Route));
    for (uint32_t i = 0; i < confirmation->route_count; i++) {
        uint32_t both = wire_get32(&wire);
        confirmation->routes[i] = (Route){(uint16_t)(both >> 16), (uint16_t)both, wire_get64(&wire), NULL};
    }
    confirmation->findings = get_flow_findings(&wire, &confirmation->finding_count, arena);
    return wire_is_done(&wire);
}

static void put_solution(Buffer *out, const Solution *solution) {
    if (solution->record.at) {
        buffer_append(out, solution->record.at, wire_left(&solution->record));
        return;
    }
    const FlowResult *result = &solution->result;
    wire_put64(out, solution->summary_hash);
    size_t start = wire_begin_block(out);
    serial_write(out, result->summary);
    wire_end_block(out, start);
    wire_put32(out, result->steps);
    wire_put32(out, result->doubts);
    wire_put32(out, result->unreached);
    wire_put32(out, result->is_partial);
    wire_put32(out, result->over_budget);
    put_flow_findings(out, result->findings, result->finding_count);
}

Solution *record_read_solution(Wire wire, uint64_t key, Arena *arena) {
    Solution solution = {.key = key, .record = wire};
    FlowResult *result = &solution.result;
    solution.summary_hash = wire_get64(&wire);
    Wire summary = wire_get_block(&wire);
    result->summary = summary.failed ? NULL : serial_read(summary.at, wire_left(&summary), arena);
    result->steps = wire_get32(&wire);
    result->doubts = wire_get32(&wire);
    result->unreached = wire_get32(&wire);
    result->is_partial = wire_get32(&wire) != 0;
    result->over_budget = wire_get32(&wire) != 0;
    result->findings = get_flow_findings(&wire, &result->finding_count, arena);
    return result->summary && wire_is_done(&wire) ? arena_copy(arena, &solution, sizeof solution) : NULL;
}

typedef struct {
    VEC(const Solution *) all;
    Table numbers; // key -> 1 + index
} SolutionSet;

static uint32_t number_of(SolutionSet *set, const Solution *solution) {
    if (!solution)
        return NO_SOLUTION;
    void **place = table_place(&set->numbers, solution->key);
    if (!*place) {
        VEC_PUSH(set->all, solution);
        *place = (void *)(uintptr_t)set->all.count;
    }
    return (uint32_t)(uintptr_t)*place - 1;
}

static void put_links(Buffer *out, const Function *function) {
    const Contract *summary = function->summary->result.summary;
    Table seen = {0};
    for (uint32_t i = 0; i < summary->clause_count; i++) {
        uint32_t index = summary->clauses[i].witness.callee - 1U;
        if (index >= function->callee_count || !table_add(&seen, index))
            continue;
        const Symbol *callee = function->callees[index];
        const Function *body = callee->body_count ? callee->bodies[0] : NULL;
        wire_put32(out, index);
        wire_put_text(out, callee->name);
        wire_put_text(out, body ? body->unit->name : "");
        wire_put64(out, body ? body->summary->summary_hash : 0);
    }
    table_free(&seen);
}

bool record_find_link(Wire links, uint32_t callee, RecordLink *link) {
    while (wire_left(&links)) {
        uint32_t index = wire_get32(&links);
        link->name = wire_get_text(&links);
        link->unit = wire_get_text(&links);
        link->summary_hash = wire_get64(&links);
        if (index == callee && !links.failed)
            return true;
    }
    return false;
}

void record_write_unit(const Unit *unit, Buffer *out) {
    SolutionSet set = {0};
    uint32_t confirmations = 0;
    for (uint32_t i = 0; i < unit->ir.functions_count; i++) {
        const Function *function = &unit->functions[i];
        for (uint32_t h = 0; h < function->history.count; h++)
            number_of(&set, function->history.at[h]);
        number_of(&set, function->summary);
        confirmations += function->confirmation.key != 0;
    }
    wire_put32(out, set.all.count + confirmations);
    for (uint32_t i = 0; i < set.all.count; i++) {
        wire_put64(out, set.all.at[i]->key);
        size_t start = wire_begin_block(out);
        put_solution(out, set.all.at[i]);
        wire_end_block(out, start);
    }
    for (uint32_t i = 0; i < unit->ir.functions_count; i++) {
        if (!unit->functions[i].confirmation.key)
            continue;
        wire_put64(out, unit->functions[i].confirmation.key);
        size_t start = wire_begin_block(out);
        put_confirmation(out, &unit->functions[i].confirmation);
        wire_end_block(out, start);
    }
    for (uint32_t i = 0; i < unit->ir.functions_count; i++) {
        wire_put32(out, number_of(&set, unit->functions[i].summary));
        size_t start = wire_begin_block(out);
        if (unit->functions[i].summary)
            put_links(out, &unit->functions[i]);
        wire_end_block(out, start);
    }
    free(set.all.at);
    table_free(&set.numbers);
}

bool record_recall(Program *program, Wire record) {
    uint32_t count = wire_get_count(&record);
    Wire *solutions = arena_alloc(&program->arena, count * sizeof *solutions);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t key = wire_get64(&record);
        solutions[i] = wire_get_block(&record);
        if (record.failed)
            break;
        *table_place(&program->recalled, key) = &solutions[i];
    }
    return !record.failed;
}

bool record_attach(Unit *unit) {
    Wire record = unit->record;
    uint32_t count = wire_get_count(&record);
    Wire *solutions = arena_alloc(&unit->arena, count * sizeof *solutions);
    for (uint32_t i = 0; i < count; i++) {
        wire_get64(&record);
        solutions[i] = wire_get_block(&record);
    }
    for (uint32_t i = 0; i < unit->ir.functions_count; i++) {
        uint32_t number = wire_get32(&record);
        unit->functions[i].stored = number < count ? solutions[number] : wire_over(NULL, 0);
        unit->functions[i].links = wire_get_block(&record);
    }
    return wire_is_done(&record);
}

static void put_place(Buffer *out, const FindingPlace *place) {
    wire_put_text(out, place->file);
    wire_put32(out, place->line);
    wire_put32(out, place->column);
    wire_put32(out, place->end_line);
    wire_put32(out, place->end_column);
}

static void get_place(Wire *wire, FindingPlace *place) {
    place->file = wire_get_text(wire);
    place->line = wire_get32(wire);
    place->column = wire_get32(wire);
    place->end_line = wire_get32(wire);
    place->end_column = wire_get32(wire);
}

static void put_finding(Buffer *out, const Finding *finding) {
    wire_put32(out, finding->rule);
    put_place(out, &finding->place);
    wire_put_text(out, finding->message);
    wire_put_text(out, finding->function);
    wire_put_text(out, finding->subject);
    wire_put_text(out, finding->dimension);
    wire_put_text(out, finding->assumption);
    wire_put32(out, finding->notes_before);
    wire_put32(out, finding->note_count);
    for (uint32_t i = 0; i < finding->note_count; i++) {
        put_place(out, &finding->notes[i].place);
        wire_put_text(out, finding->notes[i].message);
        wire_put_text(out, finding->notes[i].function);
        wire_put32(out, finding->notes[i].depth);
    }
}

static void get_finding(Wire *wire, Finding *finding, Arena *arena) {
    finding->rule = get_rule(wire);
    get_place(wire, &finding->place);
    finding->message = wire_get_text(wire);
    finding->function = wire_get_text(wire);
    finding->subject = wire_get_text(wire);
    finding->dimension = wire_get_text(wire);
    finding->assumption = wire_get_text(wire);
    finding->notes_before = wire_get32(wire);
    finding->note_count = wire_get_count(wire);
    wire->failed |= finding->notes_before > finding->note_count;
    FindingNote *notes = arena_alloc(arena, finding->note_count * sizeof *notes);
    finding->notes = notes;
    for (uint32_t i = 0; i < finding->note_count; i++) {
        get_place(wire, &notes[i].place);
        notes[i].message = wire_get_text(wire);
        notes[i].function = wire_get_text(wire);
        notes[i].depth = wire_get32(wire);
    }
}

void record_write_report(const ProgramReport *report, Buffer *out) {
    wire_put32(out, report->stats.units);
    wire_put32(out, report->stats.functions_analysed + report->stats.functions_reused);
    wire_put32(out, report->stats.doubts);
    wire_put32(out, report->stats.unreached);
    wire_put32(out, report->stats.ignored);
    wire_put32(out, report->finding_count);
    for (uint32_t i = 0; i < report->finding_count; i++)
        put_finding(out, &report->findings[i]);
    wire_put32(out, report->over_budget_count);
    for (uint32_t i = 0; i < report->over_budget_count; i++) {
        wire_put_text(out, report->over_budget[i].name);
        put_place(out, &report->over_budget[i].place);
        wire_put32(out, report->over_budget[i].is_partial);
    }
}

const ProgramReport *record_read_report(Wire wire, Arena *arena) {
    ProgramReport *report = arena_alloc(arena, sizeof *report);
    report->stats.units = wire_get32(&wire);
    report->stats.functions_reused = wire_get32(&wire);
    report->stats.doubts = wire_get32(&wire);
    report->stats.unreached = wire_get32(&wire);
    report->stats.ignored = wire_get32(&wire);
    report->finding_count = wire_get_count(&wire);
    Finding *findings = arena_alloc(arena, report->finding_count * sizeof *findings);
    report->findings = findings;
    for (uint32_t i = 0; i < report->finding_count; i++)
        get_finding(&wire, &findings[i], arena);
    report->over_budget_count = wire_get_count(&wire);
    ProgramFunctionName *names = arena_alloc(arena, report->over_budget_count * sizeof *names);
    report->over_budget = names;
    for (uint32_t i = 0; i < report->over_budget_count; i++) {
        names[i].name = wire_get_text(&wire);
        get_place(&wire, &names[i].place);
        uint32_t is_partial = wire_get32(&wire);
        wire.failed |= is_partial > 1;
        names[i].is_partial = is_partial;
    }
    return wire_is_done(&wire) ? report : NULL;
}
