#include "analysis/program/record.h"

#include <stdlib.h>

#include "analysis/contracts/serial.h"

#define NO_SOLUTION UINT32_MAX

// In a solution, a place is followed by the callee and clause at which its story goes on.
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

static void put_flow_finding(Buffer *out, const FlowFinding *finding) {
    wire_put32(out, finding->rule);
    put_step(out, finding->place, finding->callee, finding->clause);
    wire_put_text(out, finding->text);
    wire_put_text(out, finding->subject);
    wire_put_text(out, finding->dimension);
    wire_put32(out, finding->note_count);
    for (uint32_t i = 0; i < finding->note_count; i++) {
        put_step(out, finding->notes[i].place, finding->notes[i].callee, finding->notes[i].clause);
        wire_put_text(out, finding->notes[i].text);
    }
}

static void get_flow_finding(Wire *wire, FlowFinding *finding, Arena *arena) {
    finding->rule = get_rule(wire);
    get_step(wire, &finding->place, &finding->callee, &finding->clause);
    finding->text = wire_get_text(wire);
    finding->subject = wire_get_text(wire);
    finding->dimension = wire_get_text(wire);
    finding->note_count = wire_get_count(wire);
    FlowNote *notes = arena_alloc(arena, finding->note_count * sizeof *notes);
    finding->notes = notes;
    for (uint32_t i = 0; i < finding->note_count; i++) {
        get_step(wire, &notes[i].place, &notes[i].callee, &notes[i].clause);
        notes[i].text = wire_get_text(wire);
    }
}

static void put_solution(Buffer *out, const Solution *solution) {
    if (solution->record.at) {
        buffer_append(out, solution->record.at, wire_left(&solution->record));
        return;
    }
    const FlowResult *result = &solution->result;
    wire_put64(out, solution->summary_hash);
    size_t start = wire_begin_block(out);
    contract_write(out, result->summary);
    wire_end_block(out, start);
    wire_put32(out, result->steps);
    wire_put32(out, result->doubts);
    wire_put32(out, result->over_budget);
    wire_put32(out, result->finding_count);
    for (uint32_t i = 0; i < result->finding_count; i++)
        put_flow_finding(out, &result->findings[i]);
}

Solution *record_read_solution(Wire wire, uint64_t key, Arena *arena) {
    Solution solution = {.key = key, .record = wire};
    FlowResult *result = &solution.result;
    solution.summary_hash = wire_get64(&wire);
    Wire summary = wire_get_block(&wire);
    result->summary = summary.failed ? NULL : contract_read(summary.at, wire_left(&summary), arena);
    result->steps = wire_get32(&wire);
    result->doubts = wire_get32(&wire);
    result->over_budget = wire_get32(&wire) != 0;
    result->finding_count = wire_get_count(&wire);
    FlowFinding *findings = arena_alloc(arena, result->finding_count * sizeof *findings);
    result->findings = findings;
    for (uint32_t i = 0; i < result->finding_count; i++)
        get_flow_finding(&wire, &findings[i], arena);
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
    for (uint32_t i = 0; i < unit->ir.functions_count; i++) {
        const Function *function = &unit->functions[i];
        for (uint32_t h = 0; h < function->history.count; h++)
            number_of(&set, function->history.at[h]);
        number_of(&set, function->summary);
    }
    wire_put32(out, set.all.count);
    for (uint32_t i = 0; i < set.all.count; i++) {
        wire_put64(out, set.all.at[i]->key);
        size_t start = wire_begin_block(out);
        put_solution(out, set.all.at[i]);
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
    wire_put32(out, report->stats.ignored);
    wire_put32(out, report->finding_count);
    for (uint32_t i = 0; i < report->finding_count; i++)
        put_finding(out, &report->findings[i]);
    wire_put32(out, report->over_budget_count);
    for (uint32_t i = 0; i < report->over_budget_count; i++) {
        wire_put_text(out, report->over_budget[i].name);
        put_place(out, &report->over_budget[i].place);
    }
}

const ProgramReport *record_read_report(Wire wire, Arena *arena) {
    ProgramReport *report = arena_alloc(arena, sizeof *report);
    report->stats.units = wire_get32(&wire);
    report->stats.functions_reused = wire_get32(&wire);
    report->stats.doubts = wire_get32(&wire);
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
    }
    return wire_is_done(&wire) ? report : NULL;
}
