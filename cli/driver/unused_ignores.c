#include "cli/driver/unused_ignores.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "cli/support/text.h"

typedef VEC(Finding) Findings;

static uint64_t key_of(const char *file, uint32_t line, Rule rule) {
    return hash_text(hash_mix(line, rule), file);
}

static Table find_lines_with_findings(const ProgramUnit *units, uint32_t count, const ProgramOptions *options,
                                      Store *store) {
    Program *program = program_new(options);
    for (uint32_t i = 0; i < count; i++) {
        ProgramUnit bare = units[i];
        bare.ir.ignores_count = 0;
        program_add(program, &bare);
    }
    const ProgramReport *report = store_run_unsaved(store, program);
    Table lines = {0};
    for (uint32_t i = 0; i < report->finding_count; i++) {
        const Finding *finding = &report->findings[i];
        table_add(&lines, key_of(finding->place.file, finding->place.line, finding->rule));
    }
    program_free(program);
    return lines;
}

// An unknown rule has a finding already, and 'unproven' is looked for only under --strict.
static void add_unused(const IrUnit *unit, bool is_strict, Table *lines, Findings *findings) {
    for (uint32_t i = 0; i < unit->ignores_count; i++) {
        const IrSpan *span = &unit->spans[unit->ignores[i].span];
        const char *file = ir_string(unit, span->file), *name = ir_string(unit, unit->ignores[i].rule);
        Rule rule = rule_named(name);
        if (rule == RULE_COUNT || (rule == RULE_UNPROVEN && !is_strict) ||
            !table_add(lines, key_of(file, span->line, rule)))
            continue;
        VEC_PUSH(*findings,
                 (Finding){.rule = RULE_ANNOTATION,
                           .place = {file, span->line, 1, span->line, 1},
                           .message = text_format("capstate-ignore(%s) silences nothing on this line", name),
                           .function = "",
                           .subject = name,
                           .dimension = "",
                           .assumption = ""});
    }
}

static int compare_lines(const Finding *a, const Finding *b) {
    int order = strcmp(a->place.file, b->place.file);
    return order ? order : (a->place.line > b->place.line) - (a->place.line < b->place.line);
}

static int compare_unused(const void *left, const void *right) {
    const Finding *a = left, *b = right;
    int order = compare_lines(a, b);
    return order ? order : strcmp(a->subject, b->subject);
}

static const ProgramReport *merge(const ProgramReport *report, const Findings *unused, Arena *arena) {
    ProgramReport *whole = arena_copy(arena, report, sizeof *report);
    whole->finding_count += unused->count;
    Finding *all = arena_alloc(arena, whole->finding_count * sizeof *all);
    for (uint32_t i = 0, old = 0; i < whole->finding_count; i++) {
        bool is_old =
            i - old == unused->count ||
            (old < report->finding_count && compare_lines(&report->findings[old], &unused->at[i - old]) < 0);
        all[i] = is_old ? report->findings[old] : unused->at[i - old];
        old += is_old;
    }
    whole->findings = all;
    return whole;
}

const ProgramReport *unused_ignores_report(const ProgramReport *report, const IrLoader *loader,
                                           const ProgramOptions *options, Arena *arena) {
    uint32_t count;
    ProgramUnit *units = ir_loader_list(loader, &count);
    Table lines = find_lines_with_findings(units, count, options, loader->store);
    Findings unused = {0};
    for (uint32_t i = 0; i < count; i++)
        add_unused(&units[i].ir, options->strict, &lines, &unused);
    if (unused.count) {
        qsort(unused.at, unused.count, sizeof *unused.at, compare_unused);
        report = merge(report, &unused, arena);
    }
    free(unused.at);
    table_free(&lines);
    free(units);
    return report;
}
