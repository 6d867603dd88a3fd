// Feeds any bytes to the readers of the store's records. What one accepts must be safe to use, and a report
// must be written back as the bytes that it was read from.
#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/builder.h"
#include "analysis/contracts/serial.h"
#include "analysis/program/data/record.h"
#include "analysis/program/program.h"

static void read_solution(Wire record, Arena *arena) {
    const Solution *solution = record_read_solution(record, 0, arena);
    if (!solution)
        return;
    serial_hash(solution->result.summary);
    for (uint32_t i = 0; i < solution->result.finding_count; i++) {
        const FlowFinding *finding = &solution->result.findings[i];
        size_t text = strlen(finding->text) + strlen(finding->subject) + strlen(finding->dimension);
        for (uint32_t n = 0; n < finding->note_count; n++)
            text += strlen(finding->notes[n].text);
        if (text > wire_left(&record) || finding->rule >= RULE_COUNT)
            abort();
    }
}

static void read_unit(Wire record, Arena *arena) {
    Program *program = program_new(&(ProgramOptions){0});
    record_recall(program, record);
    program_free(program);

    Function functions[2] = {{0}};
    Unit unit = {.ir.functions_count = COUNT_OF(functions), .functions = functions, .record = record};
    bool is_attached = record_attach(&unit);
    for (size_t i = 0; i < COUNT_OF(functions) && is_attached; i++) {
        read_solution(functions[i].stored, arena);
        RecordLink link;
        if (record_find_link(functions[i].links, 0, &link) &&
            strlen(link.name) + strlen(link.unit) > wire_left(&record))
            abort();
    }
    arena_free(&unit.arena);
}

static void read_report(Wire record, Arena *arena) {
    const ProgramReport *report = record_read_report(record, arena);
    if (!report)
        return;
    Buffer again = {0};
    record_write_report(report, &again);
    if (again.size != wire_left(&record) || memcmp(again.bytes, record.at, again.size) != 0)
        abort();
    buffer_free(&again);
}

static void read_every_way(const void *bytes, size_t size) {
    Arena arena = {0};
    read_solution(wire_over(bytes, size), &arena);
    read_unit(wire_over(bytes, size), &arena);
    read_report(wire_over(bytes, size), &arena);
    arena_free(&arena);
}

static void write_sample_unit(Buffer *out) {
    Arena arena = {0};
    ContractBuilder builder;
    builder_start(&builder);
    VEC_PUSH(builder.parameters, atom_of("p"));
    PathId parameter = builder_path(&builder, (Path){.kind = PATH_PARAMETER, .name = atom_of("p")});
    builder_clause(&builder, (Clause){.kind = CLAUSE_KILL, .a = parameter, .witness = {1, 1, 0}});
    FlowNote note = {.text = "note"};
    FlowFinding finding = {.text = "text", .subject = "p", .notes = &note, .note_count = 1};
    Solution solution = {
        .result = {.summary = builder_finish(&builder, &arena), .findings = &finding, .finding_count = 1}};
    const Symbol *callee = &(Symbol){.name = "free"};
    Function functions[2] = {{.summary = &solution, .callees = &callee, .callee_count = 1}};
    record_write_unit(&(Unit){.ir.functions_count = COUNT_OF(functions), .functions = functions}, out);
    arena_free(&arena);
}

static void write_sample_report(Buffer *out) {
    FindingNote note = {{"b.c", 1, 2, 3, 4}, "note", "g", 1};
    Finding finding = {RULE_LEAK, note.place, "text", "f", "p", "", &note, 1, 1, ""};
    ProgramFunctionName name = {"f", note.place, false};
    ProgramReport report = {
        .findings = &finding, .finding_count = 1, .over_budget = &name, .over_budget_count = 1};
    record_write_report(&report, out);
}

// Random bytes seldom get past the first count, so they also serve as edits to a sound record.
static void read_edited(void (*write_sample)(Buffer *out), const uint8_t *edits, size_t size) {
    Buffer sample = {0};
    write_sample(&sample);
    for (size_t i = 0; i + 1 < size; i += 2)
        sample.bytes[edits[i] * sample.size / 256] = (char)edits[i + 1];
    void *exact = memcpy(memory_alloc(sample.size), sample.bytes, sample.size);
    read_every_way(exact, sample.size);
    free(exact);
    buffer_free(&sample);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_every_way(data, size);
    read_edited(write_sample_unit, data, size);
    read_edited(write_sample_report, data, size);
    return 0;
}
