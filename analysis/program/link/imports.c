#include "analysis/program/link/imports.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/program/data/marks.h"
#include "analysis/program/data/record.h"
#include "analysis/program/data/units.h"
#include "analysis/program/link/constants.h"

// Bounds what one name or location can make a compile read.
enum {
    MAX_UNITS_PER_MARK = 32
};

static bool is_listed(const SymbolList *list, const Symbol *symbol) {
    for (uint32_t i = 0; i < list->count; i++)
        if (list->at[i] == symbol)
            return true;
    return false;
}

static int compare_marks(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

void imports_publish(const Unit *unit, MarkList *marks) {
    marks->count = 0;
    for (uint32_t i = 0; i < unit->marks.count; i++)
        VEC_PUSH(*marks, unit->marks.at[i]);
    for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++) {
        const Symbol *symbol = &unit->symbols[id];
        const External *external = symbol->external;
        if (external &&
            ((symbol_is(symbol, IR_SYMBOL_DEFINED) && is_listed(&external->definitions, symbol)) ||
             (symbol->annotated && is_listed(&external->annotated, symbol))))
            VEC_PUSH(*marks, marks_key(MARK_NAME, symbol->name_hash));
    }
    for (uint32_t i = 0; i < unit->ir.facts_count; i++) {
        const char *location = ir_string(&unit->ir, unit->ir.facts[i].slot);
        if (unit->ir.facts[i].kind != IR_FACT_MENTIONS && location[0] != '@')
            VEC_PUSH(*marks, marks_key(MARK_LOCATION, marks_location_key(unit, location)));
    }
    if (marks->count)
        qsort(marks->at, marks->count, sizeof *marks->at, compare_marks);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < marks->count; i++)
        if (!kept || marks->at[kept - 1] != marks->at[i])
            marks->at[kept++] = marks->at[i];
    marks->count = kept;
}

typedef struct {
    Program *program;
    Table wanted; // marks
    Table tried;  // a unit's id -> the Unit, or the Search if it could not be read
} Search;

static Unit *adopt(const ImportedUnit *imported) {
    Unit *unit = units_new(&imported->unit);
    units_name(unit, imported->name);
    unit->root = imported->root;
    unit->record = imported->record;
    unit->is_imported = true;
    units_list_symbols(unit);
    if (record_attach(unit))
        return unit;
    units_free(unit);
    return NULL;
}

static bool add_unit(Search *search, uint64_t id) {
    const Importer *importer = search->program->importer;
    void **place = table_place(&search->tried, id);
    if (!*place) {
        ImportedUnit imported;
        Unit *unit = importer->read(importer->context, id, &imported) ? adopt(&imported) : NULL;
        if (unit)
            VEC_PUSH(search->program->units, unit);
        *place = unit ? (void *)unit : search;
    }
    return *place != search;
}

static void want(Search *search, uint64_t mark) {
    if (!table_add(&search->wanted, mark))
        return;
    const Importer *importer = search->program->importer;
    uint64_t ids[MAX_UNITS_PER_MARK + 1];
    uint32_t count = importer->find(importer->context, mark, ids, COUNT_OF(ids));
    bool is_whole = count <= MAX_UNITS_PER_MARK;
    for (uint32_t i = 0; i < count && is_whole; i++)
        is_whole = add_unit(search, ids[i]);
    if (!is_whole)
        table_add(&search->program->marks, marks_key(MARK_UNSEEN, mark));
}

static bool is_wanted(const Search *search, MarkKind kind, uint64_t hash) {
    return table_get(&search->wanted, marks_key(kind, hash)) != NULL;
}

static void want_symbol(Search *search, const Symbol *symbol) {
    if (!symbol_is(symbol, IR_SYMBOL_STATIC))
        want(search, marks_key(MARK_NAME, symbol->name_hash));
}

static void want_location(Search *search, const Unit *unit, IrString location) {
    if (location)
        want(search, marks_key(MARK_LOCATION, marks_location_key(unit, ir_string(&unit->ir, location))));
}

// What flows into the locations that are wanted.
static void follow_facts(Search *search, const Unit *unit) {
    for (uint32_t i = 0; i < unit->ir.facts_count; i++) {
        const IrFact *fact = &unit->ir.facts[i];
        if (!is_wanted(search, MARK_LOCATION, marks_location_key(unit, ir_string(&unit->ir, fact->slot))))
            continue;
        if (fact->kind == IR_FACT_TARGET)
            want_symbol(search, &unit->symbols[fact->symbol]);
        else if (fact->kind == IR_FACT_COPY)
            want_location(search, unit, fact->other);
    }
}

// The functions in the globals that are wanted.
static void follow_initials(Search *search, const Unit *unit) {
    for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++) {
        const Symbol *global = &unit->symbols[id];
        if (!global->ir->initials.count || symbol_is(global, IR_SYMBOL_STATIC) ||
            !is_wanted(search, MARK_NAME, global->name_hash) || !constants_has_functions(global))
            continue;
        for (uint32_t i = 0; i < global->ir->initials.count; i++) {
            const Symbol *function = constants_function(global, i);
            if (function)
                want_symbol(search, function);
        }
    }
}

void imports_add(Program *program, const Importer *importer) {
    program->importer = importer;
    Search search = {.program = program};
    Unit *own = program->units.at[0];
    units_list_symbols(own);
    for (IrSymbolId id = 1; id < own->ir.symbols_count; id++)
        if (!own->symbols[id].body || symbol_is(&own->symbols[id], IR_SYMBOL_WEAK))
            want_symbol(&search, &own->symbols[id]);
    for (uint32_t i = 0; i < own->ir.calls_count; i++)
        want_location(&search, own, own->ir.calls[i].slot);
    for (uint32_t before = 0; before != search.wanted.count;) {
        before = search.wanted.count;
        for (uint32_t u = 0; u < program->units.count; u++) {
            follow_facts(&search, program->units.at[u]);
            follow_initials(&search, program->units.at[u]);
        }
    }
    table_free(&search.wanted);
    table_free(&search.tried);
}

void imports_read_summary(Program *program, Function *function) {
    if (!function->summary && function->unit->is_imported)
        function->summary = record_read_solution(function->stored, 0, &program->arena);
}

static Unit *unit_named(Program *program, const char *name) {
    for (uint32_t i = 0; i < program->units.count; i++)
        if (strcmp(program->units.at[i]->name, name) == 0)
            return program->units.at[i];
    for (uint32_t i = 0; i < program->late_units.count; i++)
        if (strcmp(program->late_units.at[i]->name, name) == 0)
            return program->late_units.at[i];
    const Importer *importer = program->importer;
    ImportedUnit imported;
    Unit *unit = importer->read_named(importer->context, name, &imported) ? adopt(&imported) : NULL;
    if (unit)
        VEC_PUSH(program->late_units, unit);
    return unit;
}

Link imports_follow(Program *program, const Function *caller, uint32_t callee) {
    RecordLink stored;
    if (!record_find_link(caller->links, callee, &stored))
        return (Link){0};
    Unit *unit = stored.unit[0] ? unit_named(program, stored.unit) : NULL;
    for (uint32_t i = 0; unit && i < unit->ir.functions_count; i++) {
        Function *body = &unit->functions[i];
        if (strcmp(body->symbol->name, stored.name) != 0)
            continue;
        imports_read_summary(program, body);
        // If the callee has changed since, the witness means another clause.
        if (body->summary && body->summary->summary_hash == stored.summary_hash)
            return (Link){stored.name, body};
    }
    return (Link){stored.name, NULL};
}
