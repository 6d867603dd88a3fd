#include "analysis/program/link/link.h"

#include "analysis/contracts/print/contract_print.h"
#include "analysis/contracts/serial.h"
#include "analysis/program/data/marks.h"
#include "analysis/program/data/units.h"
#include "analysis/program/data/workers.h"
#include "analysis/program/link/annotations.h"
#include "analysis/program/link/choose.h"
#include "analysis/program/link/constants.h"

static bool is_same_body(const Symbol *a, const Symbol *b) {
    return a->body && b->body && a->body->ir->hash == b->body->ir->hash &&
           units_same_place(a->unit, a->body->ir->span, b->unit, b->body->ir->span);
}

// Keeps the lists short: a header repeats its inline functions and its annotations in every unit.
static void add_unless_repeated(SymbolList *list, Symbol *symbol,
                                bool (*is_same)(const Symbol *, const Symbol *)) {
    for (uint32_t i = 0; i < list->count && i < CHOOSE_MAX; i++)
        if (is_same(list->at[i], symbol))
            return;
    VEC_PUSH(*list, symbol);
}

static External *external_of(Program *program, const Symbol *symbol) {
    void **place = table_place(&program->external_named, symbol->name_hash);
    if (!*place) {
        *place = arena_alloc(&program->arena, sizeof(External));
        VEC_PUSH(program->externals, *place);
    }
    return *place;
}

static bool is_definition(const Symbol *symbol) {
    if (symbol_is(symbol, IR_SYMBOL_FUNCTION))
        return symbol->body && !symbol->body->is_system;
    return symbol_is(symbol, IR_SYMBOL_DEFINED);
}

static void collect_external(Program *program, Symbol *symbol) {
    External *external = symbol->external = external_of(program, symbol);
    if (is_definition(symbol) && symbol_is(symbol, IR_SYMBOL_WEAK))
        add_unless_repeated(&external->definitions, symbol, is_same_body);
    else if (is_definition(symbol))
        VEC_PUSH(external->definitions, symbol);
    if (symbol->annotated)
        add_unless_repeated(&external->annotated, symbol, annotations_include);
    if (symbol_is(symbol, IR_SYMBOL_WRITTEN) && !symbol_is(symbol, IR_SYMBOL_FUNCTION))
        marks_add(program, symbol->unit, marks_key(MARK_WRITTEN, symbol->name_hash));
}

static void collect_unit(Program *program, Unit *unit) {
    for (uint32_t i = 0; i < unit->marks.count; i++)
        table_add(&program->marks, unit->marks.at[i]);
    program->has_main |= unit->has_main;
    if (unit->has_main)
        choose_mark_program(program, unit);
    for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++)
        if (!symbol_is(&unit->symbols[id], IR_SYMBOL_STATIC))
            collect_external(program, &unit->symbols[id]);
    for (uint32_t i = 0; i < unit->ir.functions_count && !unit->is_imported; i++) {
        Function *function = &unit->functions[i];
        if (symbol_is(function->symbol, IR_SYMBOL_FUNCTION) && function->symbol->body != function)
            continue;
        function->index = program->functions.count;
        VEC_PUSH(program->functions, function);
    }
}

static void find_bodies(Program *program, Symbol *symbol) {
    Function *bodies[CHOOSE_MAX + 1];
    const Symbol *chosen[CHOOSE_MAX];
    uint32_t count = 0, others = 0;
    if (symbol->body)
        bodies[count++] = symbol->body;
    bool is_replaceable = !symbol->body || (symbol_is(symbol, IR_SYMBOL_WEAK) && !symbol->body->is_system);
    if (symbol->external && is_replaceable && !marks_is_incomplete(program, MARK_NAME, symbol->name_hash))
        others = choose_among(program, symbol->unit, &symbol->external->definitions, chosen);
    for (uint32_t i = 0; i < others; i++)
        if (chosen[i]->body &&
            !(symbol->body && (symbol_is(chosen[i], IR_SYMBOL_WEAK) || is_same_body(symbol, chosen[i]))))
            bodies[count++] = chosen[i]->body;
    symbol->bodies = count ? arena_copy(&symbol->unit->arena, bodies, count * sizeof *bodies) : NULL;
    symbol->body_count = count;
}

static void find_all_bodies(Program *program, Unit *unit) {
    for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++)
        if (symbol_is(&unit->symbols[id], IR_SYMBOL_FUNCTION))
            find_bodies(program, &unit->symbols[id]);
}

static Written annotation_of(const Symbol *symbol) {
    return (Written){symbol->annotated, PROGRAM_ANNOTATION, symbol};
}

// A unit that can only mean this body may annotate it.
static const Symbol *annotator_of_body(const Symbol *symbol) {
    if (symbol->annotated)
        return symbol;
    for (uint32_t i = 0; symbol->external && i < symbol->external->annotated.count; i++) {
        const Symbol *other = symbol->external->annotated.at[i];
        if (other->body_count == 1 && is_same_body(other->bodies[0]->symbol, symbol))
            return other;
    }
    return NULL;
}

// The ownership_* and noescape attributes are promises about the body. The others only help the optimiser:
// an arena's allocator may well be marked 'malloc'.
static bool speaks_of_ownership(const Contract *attributes) {
    if (!attributes)
        return false;
    EACH_CLAUSE(clause, attributes) {
        if (clause->kind == CLAUSE_KILL || clause->kind == CLAUSE_KEEPS || clause->kind == CLAUSE_SCOPED ||
            (clause->kind == CLAUSE_FRESH && clause->name))
            return true;
    }
    return false;
}

static Written declared_for_body(const Symbol *symbol) {
    const Symbol *annotator = annotator_of_body(symbol);
    if (annotator)
        return annotation_of(annotator);
    if (symbol->user_model)
        return (Written){symbol->user_model, PROGRAM_USER_MODEL, symbol};
    if (speaks_of_ownership(symbol->attributes))
        return (Written){symbol->attributes, PROGRAM_ATTRIBUTES, symbol};
    return (Written){NULL, PROGRAM_INFERRED, symbol};
}

static void declare_bodies(Program *program, Unit *unit) {
    (void)program;
    for (uint32_t i = 0; i < unit->ir.functions_count; i++)
        if (unit->functions[i].symbol->body)
            unit->functions[i].declared = declared_for_body(unit->functions[i].symbol);
}

// Another unit's annotation of a function that no unit defines.
static const Symbol *annotator_of_name(const Program *program, const Symbol *symbol) {
    const Symbol *chosen[CHOOSE_MAX];
    if (!symbol->external || symbol->external->definitions.count)
        return NULL;
    return choose_among(program, symbol->unit, &symbol->external->annotated, chosen) == 1 ? chosen[0] : NULL;
}

static Written written_for_call(const Program *program, const Symbol *symbol) {
    const Symbol *annotator = symbol->annotated ? symbol : annotator_of_name(program, symbol);
    if (annotator)
        return annotation_of(annotator);
    if (symbol->user_model)
        return (Written){symbol->user_model, PROGRAM_USER_MODEL, symbol};
    if (symbol->built_in && !symbol->body_count)
        return (Written){symbol->built_in, PROGRAM_BUILT_IN_MODEL, symbol};
    if (symbol->attributes && (!symbol->body_count || speaks_of_ownership(symbol->attributes)))
        return (Written){symbol->attributes, PROGRAM_ATTRIBUTES, symbol};
    return (Written){NULL, PROGRAM_UNKNOWN, symbol};
}

// Whether the body's summary includes what the caller's own declaration says.
static bool honours(const Function *body, const Written *written) {
    // A stored summary may be older than the annotation or the model.
    if (body->unit->is_imported)
        return body->symbol->annotated && contract_prints_alike(body->symbol->annotated, written->contract);
    const Written *declared = &body->declared;
    if (declared->origin != written->origin)
        return origin_precedence(declared->origin) > origin_precedence(written->origin) && declared->contract;
    return written->origin != PROGRAM_ANNOTATION || annotations_include(declared->from, written->from);
}

static const Symbol *contradicted_by(const Symbol *symbol) {
    if (!symbol->annotated || symbol->body_count != 1 || symbol->bodies[0]->unit->is_imported)
        return NULL;
    const Written *declared = &symbol->bodies[0]->declared;
    return declared->origin == PROGRAM_ANNOTATION && annotations_conflict(declared->from, symbol)
               ? declared->from
               : NULL;
}

static void resolve_function(const Program *program, Symbol *symbol) {
    symbol->written = written_for_call(program, symbol);
    symbol->written_hash = serial_hash(symbol->written.contract);
    symbol->contradicted = contradicted_by(symbol);
    for (uint32_t i = 0; i < symbol->body_count && symbol->written.contract; i++)
        if (!honours(symbol->bodies[i], &symbol->written))
            symbol->body_count = 0;
    symbol->is_releaser = models_is_releaser(program->options.models, symbol->name, symbol->body_count) ||
                          marks_has(program, marks_key(MARK_RELEASER, symbol->name_hash));
}

static void resolve_unit(Program *program, Unit *unit) {
    for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++)
        if (symbol_is(&unit->symbols[id], IR_SYMBOL_FUNCTION))
            resolve_function(program, &unit->symbols[id]);
    constants_link(program, unit);
}

void link_program(Program *program) {
    for (uint32_t i = 0; i < program->units.count; i++)
        collect_unit(program, program->units.at[i]);
    workers_for_units(program, find_all_bodies);
    workers_for_units(program, declare_bodies);
    workers_for_units(program, resolve_unit);
}
