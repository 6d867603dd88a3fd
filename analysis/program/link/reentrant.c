#include "analysis/program/link/reentrant.h"

#include <stdlib.h>

#include "analysis/program/data/marks.h"

enum {
    HELPER_LEVELS = 2,
    MEMBER_LEVELS = 4
};

static uint64_t location_mark(const Unit *unit, const char *location) {
    return marks_key(MARK_REENTRANT, marks_location_key(unit, location));
}

bool reentrant_holds(const Program *program, const Unit *unit, IrString location) {
    return location && marks_has(program, location_mark(unit, ir_string(&unit->ir, location)));
}

// The initialiser may be that of a lock inside the global, so its members' locations count too.
static void mark_members(Program *program, Unit *unit, IrTypeId id, uint32_t levels) {
    const IrUnit *ir = &unit->ir;
    const char *tag = "";
    const IrType *type = &ir->types[id];
    for (; type->kind == IR_TYPE_TYPEDEF || type->kind == IR_TYPE_ARRAY; type = &ir->types[type->target])
        tag = type->kind == IR_TYPE_TYPEDEF ? ir_string(ir, type->name) : tag;
    if (type->kind != IR_TYPE_STRUCT || !levels)
        return;
    tag = type->name ? ir_string(ir, type->name) : tag;
    for (uint32_t i = 0; i < type->members.count; i++) {
        const IrMember *member = &ir->members[type->members.first + i];
        const char *location = arena_format(&unit->arena, "%s.%s", tag, ir_string(ir, member->name));
        marks_add(program, unit, location_mark(unit, location));
        mark_members(program, unit, member->type, levels - 1);
    }
}

static void mark_global(Program *program, const Symbol *global) {
    Unit *unit = global->unit;
    const char *location = arena_format(&unit->arena, "%s%s", global->external ? "" : "@", global->name);
    marks_add(program, unit, location_mark(unit, location));
    mark_members(program, unit, global->ir->type, MEMBER_LEVELS);
}

static const Symbol *callee_of(const Unit *unit, const IrInstr *instr) {
    return instr->op == IR_CALL && instr->a.kind == IR_ADDRESS ? &unit->symbols[instr->a.value] : NULL;
}

// A library's function that gets nothing but the lock and zeros, such as a null attribute, sets up nothing.
static bool may_set_up(const Unit *unit, const IrInstr *instr) {
    const Symbol *callee = callee_of(unit, instr);
    if (!callee || callee->body_count)
        return true;
    IrSlice args = unit->ir.calls[instr->number].args;
    uint32_t informative = 0;
    for (uint32_t i = 0; i < args.count; i++) {
        IrOperand value = unit->ir.args[args.first + i].value;
        informative += value.kind != IR_INTEGER || value.value != 0;
    }
    return informative > 1;
}

static void mark_arguments(Program *program, const Function *function) {
    Unit *unit = function->unit;
    for (uint32_t i = 0; i < function->ir->instrs.count; i++) {
        const IrInstr *instr = &unit->ir.instrs[function->ir->instrs.first + i];
        if (instr->op != IR_CALL || !may_set_up(unit, instr))
            continue;
        IrSlice args = unit->ir.calls[instr->number].args;
        for (const IrArg *arg = &unit->ir.args[args.first]; args.count--; arg++)
            if (arg->slot)
                marks_add(program, unit, location_mark(unit, ir_string(&unit->ir, arg->slot)));
    }
}

static bool calls_one_of(const Function *function, const Table *functions) {
    const Unit *unit = function->unit;
    for (uint32_t i = 0; i < function->ir->instrs.count; i++) {
        const Symbol *callee = callee_of(unit, &unit->ir.instrs[function->ir->instrs.first + i]);
        for (uint32_t b = 0; callee && b < callee->body_count; b++)
            if (table_get(functions, (uintptr_t)callee->bodies[b]))
                return true;
    }
    return false;
}

static void add_callers(Program *program, Table *found) {
    VEC(const Function *) callers = {0};
    for (uint32_t u = 0; u < program->units.count; u++) {
        const Unit *unit = program->units.at[u];
        for (uint32_t i = 0; i < unit->ir.functions_count; i++)
            if (calls_one_of(&unit->functions[i], found))
                VEC_PUSH(callers, &unit->functions[i]);
    }
    for (uint32_t i = 0; i < callers.count; i++)
        if (table_add(found, (uintptr_t)callers.at[i]))
            mark_arguments(program, callers.at[i]);
    free(callers.at);
}

static void add_mentions(Program *program, const Unit *unit, Table *found) {
    for (uint32_t i = 0; i < unit->ir.facts_count; i++) {
        const IrFact *fact = &unit->ir.facts[i];
        if (fact->kind != IR_FACT_MENTIONS ||
            !models_is_reentrant(program->options.models, ir_string(&unit->ir, fact->other)))
            continue;
        const Symbol *symbol = &unit->symbols[fact->symbol];
        if (!symbol_is(symbol, IR_SYMBOL_FUNCTION))
            mark_global(program, symbol);
        else if (symbol->body && table_add(found, (uintptr_t)symbol->body))
            mark_arguments(program, symbol->body);
    }
}

void reentrant_link(Program *program) {
    Table found = {0};
    for (uint32_t u = 0; u < program->units.count; u++)
        add_mentions(program, program->units.at[u], &found);
    for (uint32_t level = 0; level < HELPER_LEVELS && found.count; level++)
        add_callers(program, &found);
    table_free(&found);
}
