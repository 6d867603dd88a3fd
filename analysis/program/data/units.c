#include "analysis/program/data/units.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/catalog/bindings.h"
#include "analysis/ir/thin.h"
#include "analysis/program/data/marks.h"

Unit *units_new(const ProgramUnit *given) {
    Unit *unit = memory_zeroed(1, sizeof *unit);
    unit->ir = given->ir;
    ir_thin_out(&unit->ir, &unit->arena);
    unit->checksum = given->checksum;
    unit->variant = given->variant;
    units_name(unit, ir_string(&unit->ir, unit->ir.source));
    return unit;
}

void units_name(Unit *unit, const char *name) {
    unit->name = atom_of(name);
    unit->name_hash = hash_text(0, name);
}

void units_free(Unit *unit) {
    for (uint32_t i = 0; unit->functions && i < unit->ir.functions_count; i++)
        free(unit->functions[i].history.at);
    if (unit->bindings)
        bindings_free(unit->bindings);
    free(unit->marks.at);
    arena_free(&unit->arena);
    free(unit);
}

static int compare_units(const void *left, const void *right) {
    const Unit *a = *(Unit *const *)left, *b = *(Unit *const *)right;
    if (a->name != b->name)
        return strcmp(a->name, b->name);
    if (a->variant != b->variant)
        return a->variant < b->variant ? -1 : 1;
    return (a->checksum > b->checksum) - (a->checksum < b->checksum);
}

// Compiles that gave the same IR become one unit. Other compiles of one source get names of their own.
void units_sort(Program *program) {
    if (program->units.count < 2)
        return;
    qsort(program->units.at, program->units.count, sizeof(Unit *), compare_units);
    Table seen = {0};
    Atom source = NULL;
    uint32_t kept = 0, compiles = 0;
    for (uint32_t i = 0; i < program->units.count; i++) {
        Unit *unit = program->units.at[i];
        if (unit->checksum && !table_add(&seen, unit->checksum)) {
            units_free(unit);
            continue;
        }
        compiles = unit->name == source ? compiles + 1 : 1;
        source = unit->name;
        if (compiles > 1)
            units_name(unit, arena_format(&unit->arena, "%s#%u", source, compiles));
        program->units.at[kept++] = unit;
    }
    program->units.count = kept;
    table_free(&seen);
}

// A project may define a function that a system header declares, but not inline.
static bool is_system_body(const IrUnit *ir, const IrFunction *function) {
    uint32_t flags = ir->symbols[function->symbol].flags;
    return (flags & IR_SYMBOL_SYSTEM) && (flags & (IR_SYMBOL_STATIC | IR_SYMBOL_WEAK)) &&
           ir->spans[function->span].file != ir->source;
}

void units_list_symbols(Unit *unit) {
    const IrUnit *ir = &unit->ir;
    if (unit->symbols)
        return;
    unit->symbols = arena_alloc(&unit->arena, ir->symbols_count * sizeof(Symbol));
    for (uint32_t i = 0; i < ir->symbols_count; i++) {
        const char *name = ir_string(ir, ir->symbols[i].name);
        unit->symbols[i] = (Symbol){
            .unit = unit, .ir = &ir->symbols[i], .name = atom_of(name), .name_hash = hash_text(0, name)};
    }
    unit->functions = arena_alloc(&unit->arena, ir->functions_count * sizeof(Function));
    for (uint32_t i = 0; i < ir->functions_count; i++) {
        Symbol *symbol = &unit->symbols[ir->functions[i].symbol];
        unit->functions[i] = (Function){.unit = unit,
                                        .ir = &ir->functions[i],
                                        .symbol = symbol,
                                        .is_system = is_system_body(ir, &ir->functions[i])};
        if (!symbol_is(symbol, IR_SYMBOL_FUNCTION))
            continue;
        symbol->body = &unit->functions[i];
        unit->has_main |=
            !symbol_is(symbol, IR_SYMBOL_STATIC | IR_SYMBOL_WEAK) && strcmp(symbol->name, "main") == 0;
    }
}

Atom units_global_name(void *context, IrSymbolId id) {
    const Unit *unit = context;
    const Symbol *symbol = &unit->symbols[id];
    if (!symbol_is(symbol, IR_SYMBOL_STATIC))
        return symbol->name;
    Buffer text = {0};
    buffer_puts(&text, symbol->name);
    buffer_puts(&text, "@");
    buffer_puts(&text, unit->name);
    Atom name = atom_of(buffer_text(&text));
    buffer_free(&text);
    return name;
}

Bindings *units_new_bindings(const Program *program, Unit *unit, Arena *arena) {
    return bindings_create(program->options.models, &unit->ir, (SymbolNamer){units_global_name, unit}, arena);
}

static void bind_decls(Unit *unit, const Bindings *bindings) {
    const IrUnit *ir = &unit->ir;
    unit->decls = arena_alloc(&unit->arena, ir->decls_count * sizeof(Contract *));
    unit->next_decls = arena_alloc(&unit->arena, ir->decls_count * sizeof(IrDeclId));
    for (IrDeclId id = ir->decls_count - 1; id; id--) {
        const IrDecl *decl = &ir->decls[id];
        if (decl->kind == IR_DECL_CALLBACK || decl->kind == IR_DECL_MEMBER || decl->kind == IR_DECL_GLOBAL)
            unit->decls[id] = bindings_decl(bindings, id);
        if (decl->kind == IR_DECL_FUNCTION) {
            unit->next_decls[id] = unit->symbols[decl->symbol].first_decl;
            unit->symbols[decl->symbol].first_decl = id;
        }
    }
}

static void bind_function(Symbol *symbol, Bindings *bindings) {
    IrSymbolId id = symbol_id(symbol);
    symbol->annotated = bindings_annotated(bindings, id);
    symbol->user_model = bindings_user_model(bindings, id);
    symbol->attributes = bindings_attributes(bindings, id);
    if (!symbol->body || symbol->body->is_system)
        symbol->built_in = bindings_builtin(bindings, id);
    if (symbol->built_in)
        symbol->body = NULL; // an inline version for speed or hardening says less than the model
}

void units_bind(Program *program, Unit *unit) {
    units_list_symbols(unit);
    Bindings *bindings = units_new_bindings(program, unit, &unit->arena);
    bind_decls(unit, bindings);
    for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++)
        if (symbol_is(&unit->symbols[id], IR_SYMBOL_FUNCTION))
            bind_function(&unit->symbols[id], bindings);
    uint32_t count = 0;
    const Atom *releasers = bindings_releasers(bindings, &count);
    for (uint32_t i = 0; i < count; i++)
        VEC_PUSH(unit->marks, marks_key(MARK_RELEASER, hash_text(0, releasers[i])));
    const BindProblem *problems = bindings_problems(bindings, &unit->problem_count);
    unit->problems = arena_copy(&unit->arena, problems, unit->problem_count * sizeof *problems);
    bindings_free(bindings);
}

FindingPlace units_place(Unit *unit, IrSpanId id) {
    const IrSpan *span = &unit->ir.spans[id];
    const char *file = ir_string(&unit->ir, span->file);
    if (unit->root && file[0] && file[0] != '/')
        file = arena_format(&unit->arena, "%s/%s", unit->root, file);
    return (FindingPlace){file, span->line, span->column, span->end_line, span->end_column};
}

bool units_same_place(const Unit *a, IrSpanId in_a, const Unit *b, IrSpanId in_b) {
    const IrSpan *left = &a->ir.spans[in_a], *right = &b->ir.spans[in_b];
    return left->line == right->line && left->column == right->column &&
           strcmp(ir_string(&a->ir, left->file), ir_string(&b->ir, right->file)) == 0;
}
