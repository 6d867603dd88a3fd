// Feeds any bytes to the readers of the store's records. What one accepts must be safe to use, and a report
// must be written back as the bytes that it was read from.
#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/serial.h"
#include "analysis/program/record.h"

static void read_solution(Wire record, Arena *arena) {
    const Solution *solution = record_read_solution(record, 0, arena);
    if (!solution)
        return;
    contract_hash(solution->result.summary);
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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    read_solution(wire_over(data, size), &arena);
    read_unit(wire_over(data, size), &arena);
    read_report(wire_over(data, size), &arena);
    arena_free(&arena);
    return 0;
}
