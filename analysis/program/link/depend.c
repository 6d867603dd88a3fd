#include "analysis/program/link/depend.h"

#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/contracts/serial.h"
#include "analysis/program/link/call_targets.h"
#include "analysis/program/link/constants.h"
#include "analysis/program/link/imports.h"
#include "analysis/program/link/reentrant.h"

// Witnesses and notes hold 1 + an index in 16 bits. The solver sees further callees as unknown.
enum {
    MAX_CALLEES = UINT16_MAX - 1
};

typedef struct {
    Program *program;
    Unit *unit;
    uint64_t key;
    VEC(const Symbol *) callees;
    Table seen; // a function's symbol -> 1 + its index; a global's symbol -> anything
} Scan;

static void mix(Scan *scan, uint64_t value) {
    scan->key = hash_mix(scan->key, value);
}

static void add_callee(Scan *scan, const Symbol *callee) {
    void **place = table_place(&scan->seen, (uintptr_t)callee);
    if (!*place && scan->callees.count < MAX_CALLEES) {
        VEC_PUSH(scan->callees, callee);
        *place = (void *)(uintptr_t)scan->callees.count;
        mix(scan, callee->name_hash);
        mix(scan, callee->is_releaser * 2U + symbol_is(callee, IR_SYMBOL_NORETURN));
        for (uint32_t i = 0; i < callee->body_count; i++)
            if (callee->bodies[i]->unit->is_imported)
                imports_read_summary(scan->program, callee->bodies[i]);
    }
    mix(scan, (uintptr_t)*place);
}

static void add_global(Scan *scan, const Symbol *global) {
    if (!table_add(&scan->seen, (uintptr_t)global))
        return;
    mix(scan, global->name_hash);
    mix(scan, global->external ? 0 : scan->unit->name_hash);
    const Symbol *definition = global->constant;
    mix(scan, definition ? definition->value_hash : 0);
    for (uint32_t i = 0; definition && definition->has_functions && i < definition->ir->initials.count; i++) {
        const Symbol *function = constants_function(definition, i);
        if (function)
            add_callee(scan, function);
    }
}

static void add_operand(Scan *scan, IrOperand operand) {
    if (operand.kind != IR_ADDRESS)
        return;
    const Symbol *symbol = &scan->unit->symbols[operand.value];
    if (symbol_is(symbol, IR_SYMBOL_FUNCTION))
        add_callee(scan, symbol);
    else
        add_global(scan, symbol);
}

static void add_decl(Scan *scan, IrDeclId decl) {
    mix(scan, serial_hash(scan->unit->decls[decl]));
}

static void add_call(Scan *scan, const IrCall *call) {
    for (uint32_t i = 0; i < call->args.count; i++) {
        const IrArg *arg = &scan->unit->ir.args[call->args.first + i];
        add_operand(scan, arg->value);
        if (arg->slot)
            mix(scan, reentrant_holds(scan->program, scan->unit, arg->slot));
    }
    if (call->decl)
        add_decl(scan, call->decl);
    if (!call->slot)
        return;
    const CallTargets *targets = call_targets_find(scan->program, scan->unit, call->slot);
    mix(scan, targets->count * 2U + targets->is_open);
    for (uint32_t i = 0; i < targets->count; i++)
        add_callee(scan, targets->functions[i]);
}

static void scan_function(Scan *scan, Function *function) {
    const IrUnit *ir = &scan->unit->ir;
    scan->key = hash_mix(function->ir->hash, scan->program->options.strict);
    scan->callees.count = 0;
    mix(scan, function->symbol->name_hash);
    mix(scan, serial_hash(function->declared.contract));
    for (uint32_t i = 0; i < function->ir->instrs.count; i++) {
        const IrInstr *instr = &ir->instrs[function->ir->instrs.first + i];
        add_operand(scan, instr->a);
        add_operand(scan, instr->b);
        if (instr->op == IR_CALL)
            add_call(scan, &ir->calls[instr->number]);
        else if (instr->op == IR_GUARD || instr->op == IR_CALLBACK)
            add_decl(scan, (IrDeclId)instr->number);
    }
    function->base_key = scan->key;
    function->callee_count = scan->callees.count;
    function->callees =
        arena_copy(&scan->unit->arena, scan->callees.at, scan->callees.count * sizeof(Symbol *));
    table_free(&scan->seen);
}

void depend_scan(Program *program, Unit *unit) {
    Scan scan = {.program = program, .unit = unit};
    for (uint32_t i = 0; i < unit->ir.functions_count && !unit->is_imported; i++)
        scan_function(&scan, &unit->functions[i]);
    free(scan.callees.at);
}
