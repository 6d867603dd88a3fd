// Lists functions' contracts, for the commands that print them.
#include <stdlib.h>
#include <string.h>

#include "analysis/program/data/units.h"
#include "analysis/program/link/annotations.h"
#include "analysis/program/program.h"
#include "analysis/program/report/render.h"

typedef VEC(ProgramSummary) SummaryList;

static ProgramSummary summary_of(const Symbol *symbol, const Written *written, IrSpanId span) {
    bool is_annotated = written->origin == PROGRAM_ANNOTATION;
    return (ProgramSummary){
        .name = symbol->name,
        .contract = written->contract,
        .origin = written->origin,
        .place = is_annotated ? annotations_place(written->from) : units_place(symbol->unit, span),
        .is_static = !symbol->external,
        .symbol = symbol,
    };
}

static void add_bodies(const Program *program, Atom name, SummaryList *list) {
    for (uint32_t i = 0; i < program->functions.count; i++) {
        const Function *function = program->functions.at[i];
        if (function->symbol->body != function || (name && function->symbol->name != name))
            continue;
        ProgramSummary summary = summary_of(function->symbol, &function->declared, function->ir->span);
        summary.contract = function->summary->result.summary;
        summary.has_body = true;
        summary.is_system = function->is_system;
        summary.over_budget = function->is_unsettled || function->latest->result.over_budget;
        VEC_PUSH(*list, summary);
    }
}

// The strongest contract that any unit has for a function with no body.
static void add_declaration(const Program *program, Atom name, SummaryList *list) {
    const Symbol *best = NULL;
    for (uint32_t u = 0; u < program->units.count; u++) {
        const Unit *unit = program->units.at[u];
        for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++) {
            const Symbol *symbol = &unit->symbols[id];
            if (symbol->name == name && symbol_is(symbol, IR_SYMBOL_FUNCTION) &&
                (!best ||
                 origin_precedence(symbol->written.origin) > origin_precedence(best->written.origin)))
                best = symbol;
        }
    }
    if (best)
        VEC_PUSH(*list, summary_of(best, &best->written, best->ir->span));
}

static FindingPlace body_place(const ProgramSummary *summary) {
    const Function *body = summary->symbol->body;
    return body ? units_place(body->unit, body->ir->span) : summary->place;
}

static int compare_functions(const ProgramSummary *a, const ProgramSummary *b) {
    if (a->name != b->name)
        return strcmp(a->name, b->name);
    FindingPlace left = body_place(a), right = body_place(b);
    return render_compare_places(&left, &right);
}

static int compare_summaries(const void *left, const void *right) {
    const ProgramSummary *a = left, *b = right;
    int order = compare_functions(a, b);
    return order ? order : strcmp(a->symbol->unit->name, b->symbol->unit->name);
}

const ProgramSummary *program_summaries(Program *program, const char *name, uint32_t *count) {
    SummaryList list = {0};
    add_bodies(program, name ? atom_of(name) : NULL, &list);
    if (name && !list.count)
        add_declaration(program, atom_of(name), &list);
    if (list.count)
        qsort(list.at, list.count, sizeof *list.at, compare_summaries);
    ProgramSummary *kept = arena_alloc(&program->arena, list.count * sizeof *kept);
    *count = 0;
    for (uint32_t i = 0; i < list.count; i++)
        if (!i || compare_functions(&list.at[i - 1], &list.at[i]) != 0)
            kept[(*count)++] = list.at[i];
    free(list.at);
    return kept;
}
