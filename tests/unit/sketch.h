// Sketches of units, and a solver that is easy to predict, for testing what lies around the real one.
// A test program that includes this defines the solver's entry points, so the real ones are not linked.
//
// A function's summary is one number: its own bits ORed with those of all that it calls. A call of "bug" is a
// finding. A function whose bits include RESTLESS adds 1 to its callees' number, and so never settles.
#pragma once
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "analysis/contracts/builder.h"
#include "analysis/engine/solve.h"
#include "analysis/ir/build.h"
#include "analysis/ir/image.h"
#include "analysis/program/program.h"
#include "analysis/summaries/export.h"

enum {
    COSTLY = 1 << 23, // takes many steps
    UNKNOWN_CALLEE = 1 << 24,
    MODELLED_CALLEE = 1 << 25,
    OPEN_SLOT = 1 << 26,
    VARYING_GLOBAL = 1 << 27,
    PENDING_CALLEE = 1 << 28, // only in a result that is not final
    RESTLESS = 1 << 29,
    VAGUE = 1 << 30,
};

static atomic_uint solves;

static inline int32_t number_in(const Contract *contract) {
    if (!contract)
        return UNKNOWN_CALLEE;
    bool is_sketched = contract->clause_count == 1 && contract->clauses[0].kind == CLAUSE_SETS;
    return is_sketched && (contract->flags & CONTRACT_INFERRED) ? contract->clauses[0].low : MODELLED_CALLEE;
}

static inline const Contract *contract_with(int32_t number, Witness witness, Arena *arena) {
    ContractBuilder builder;
    builder_start(&builder);
    builder.flags = CONTRACT_INFERRED;
    PathId result = builder_path(&builder, (Path){.kind = PATH_RETURN});
    builder_clause(
        &builder,
        (Clause){.kind = CLAUSE_SETS, .a = result, .low = number, .high = number, .witness = witness});
    return builder_finish(&builder, arena);
}

static inline int32_t number_of_callee(const FlowCallee *callee) {
    return callee->is_pending ? PENDING_CALLEE : number_in(callee->contract);
}

static inline int32_t number_of_instr(const FlowTask *task, const IrInstr *instr) {
    const FlowWorld *world = &task->world;
    if (instr->op == IR_MOVE)
        return instr->a.value;
    if (instr->op == IR_LOAD) {
        FlowConstant constant = world->constant(world->context, (IrSymbolId)instr->a.value, instr->number);
        if (constant.kind == FLOW_FUNCTION)
            return number_of_callee(constant.function);
        return constant.kind == FLOW_INTEGER ? constant.integer : VARYING_GLOBAL;
    }
    if (instr->op != IR_CALL)
        return 0;
    if (instr->a.kind == IR_ADDRESS)
        return number_of_callee(world->callee(world->context, (IrSymbolId)instr->a.value));
    FlowTargets targets = world->targets(world->context, task->unit->calls[instr->number].slot);
    int32_t number = targets.is_open ? OPEN_SLOT : 0;
    for (uint32_t i = 0; i < targets.count; i++)
        number |= number_of_callee(targets.callees[i]);
    return number;
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
bool solve_watching_calls(const FlowTask *task, Descend *watch, void *context) {
    (void)task, (void)watch, (void)context;
    return false;
}

// The finding's text tells what the function saw, and its notes lead into the function's first callee.
FlowResult solve_task(const FlowTask *task, Arena *arena) { // NOLINT(misc-definitions-in-headers)
    solves++;
    const IrInstr *instrs = &task->unit->instrs[task->function->instrs.first];
    FlowFinding *finding = arena_alloc(arena, sizeof *finding);
    FlowResult result = {.findings = finding};
    Witness witness = {0};
    int32_t number = 0;
    for (uint32_t i = 0; i < task->function->instrs.count; i++) {
        const FlowCallee *callee =
            instrs[i].op == IR_CALL && instrs[i].a.kind == IR_ADDRESS
                ? task->world.callee(task->world.context, (IrSymbolId)instrs[i].a.value)
                : NULL;
        if (callee && strcmp(callee->name, "bug") == 0) {
            *finding = (FlowFinding){.rule = RULE_LEAK, .place = {i, 0}, .subject = "", .dimension = ""};
            result.finding_count = 1;
            continue;
        }
        if (callee && !witness.instr)
            witness = (Witness){i + 1, (uint16_t)(callee->index + 1), 0};
        number |= number_of_instr(task, &instrs[i]);
    }
    finding->text = arena_format(arena, "saw %d", number);
    finding->callee = witness.callee;
    result.steps = instrs[0].a.value & COSTLY ? 5000 : 1;
    number = (number & ~PENDING_CALLEE) + ((instrs[0].a.value & RESTLESS) != 0);
    result.summary = contract_with(number, witness.instr ? witness : (Witness){.instr = 1}, arena);
    return result;
}

const Contract *export_top_summary(const FlowTask *task, const Contract *unsettled,
                                   Arena *arena) { // NOLINT(misc-definitions-in-headers)
    (void)unsettled;
    (void)task;
    return contract_with(VAGUE, (Witness){0}, arena);
}

typedef struct {
    IrBuilder ir;
    const char *file;
    uint32_t line; // each function and each instruction takes the next
} Sketch;

static inline IrString sketch_string(Sketch *sketch, const char *text) {
    return ir_builder_string(&sketch->ir, text, strlen(text));
}

static inline Sketch sketch_start(const char *source) {
    Sketch sketch = {.file = source};
    ir_builder_init(&sketch.ir);
    sketch.ir.source = sketch_string(&sketch, source);
    return sketch;
}

static inline IrSpanId sketch_span(Sketch *sketch) {
    sketch->line++;
    IrSpan span = {sketch_string(sketch, sketch->file), sketch->line, sketch->line, 1, 1};
    VEC_PUSH(sketch->ir.spans, span);
    return sketch->ir.spans.count - 1;
}

static inline IrSymbolId sketch_symbol(Sketch *sketch, const char *name, uint32_t flags) {
    IrString string = sketch_string(sketch, name);
    for (IrSymbolId id = sketch->ir.symbols.count - 1; id; id--)
        if (sketch->ir.symbols.at[id].name == string) {
            sketch->ir.symbols.at[id].flags |= flags;
            return id;
        }
    VEC_PUSH(sketch->ir.symbols, (IrSymbol){.name = string, .flags = flags});
    return sketch->ir.symbols.count - 1;
}

static inline IrOperand sketch_address(Sketch *sketch, const char *name, uint32_t flags) {
    return (IrOperand){IR_ADDRESS, (int32_t)sketch_symbol(sketch, name, flags)};
}

static inline void sketch_instr(Sketch *sketch, IrOp op, IrOperand a, int32_t number) {
    IrInstr instr = {.op = op,
                     .dst = op == IR_RETURN ? IR_NO_REG : 0,
                     .a = a,
                     .number = number,
                     .span = sketch_span(sketch)};
    VEC_PUSH(sketch->ir.instrs, instr);
}

// Each step is a function to call, "*slot" to call through a slot, or "=global" to read a global.
static inline void sketch_step(Sketch *sketch, const char *step) {
    if (step[0] == '=') {
        sketch_instr(sketch, IR_LOAD, sketch_address(sketch, step + 1, 0), 0);
        return;
    }
    IrCall call = {.slot = step[0] == '*' ? sketch_string(sketch, step + 1) : 0};
    VEC_PUSH(sketch->ir.calls, call);
    IrOperand callee =
        call.slot ? (IrOperand){IR_REGISTER, 0} : sketch_address(sketch, step, IR_SYMBOL_FUNCTION);
    sketch_instr(sketch, IR_CALL, callee, (int32_t)sketch->ir.calls.count - 1);
}

static inline void sketch_function(Sketch *sketch, const char *name, uint32_t flags, int32_t bits,
                                   const char *steps) {
    IrFunction function = {.symbol =
                               sketch_symbol(sketch, name, flags | IR_SYMBOL_FUNCTION | IR_SYMBOL_DEFINED),
                           .blocks = {sketch->ir.blocks.count, 1},
                           .instrs.first = sketch->ir.instrs.count,
                           .registers = 1,
                           .span = sketch_span(sketch)};
    sketch_instr(sketch, IR_MOVE, (IrOperand){IR_INTEGER, bits}, 0);
    char *words = strdup(steps), *rest = NULL;
    for (char *step = strtok_r(words, " ", &rest); step; step = strtok_r(NULL, " ", &rest))
        sketch_step(sketch, step);
    free(words);
    sketch_instr(sketch, IR_RETURN, (IrOperand){0}, 0);
    function.instrs.count = sketch->ir.instrs.count - function.instrs.first;
    VEC_PUSH(sketch->ir.blocks, (IrBlock){.instrs = function.instrs});
    VEC_PUSH(sketch->ir.functions, function);
}

static inline void sketch_global(Sketch *sketch, const char *name, uint32_t flags, IrOperand value) {
    IrSymbolId id = sketch_symbol(sketch, name, flags | IR_SYMBOL_DEFINED | IR_SYMBOL_INITIALISED);
    sketch->ir.symbols.at[id].initials = (IrSlice){sketch->ir.initials.count, 1};
    VEC_PUSH(sketch->ir.initials, (IrInitial){0, value});
}

static inline void sketch_target(Sketch *sketch, const char *slot, const char *function) {
    IrFact fact = {IR_FACT_TARGET, sketch_string(sketch, slot), 0,
                   sketch_symbol(sketch, function, IR_SYMBOL_FUNCTION)};
    VEC_PUSH(sketch->ir.facts, fact);
}

static inline void sketch_copy(Sketch *sketch, const char *slot, const char *from) {
    IrFact fact = {IR_FACT_COPY, sketch_string(sketch, slot), sketch_string(sketch, from), 0};
    VEC_PUSH(sketch->ir.facts, fact);
}

// Releases the sketch, and appends its image.
static inline void sketch_finish(Sketch *sketch, Buffer *image) {
    IrUnit unit = ir_builder_finish(&sketch->ir);
    ir_image_write(&unit, image);
    ir_builder_free(&sketch->ir);
}

static inline ProgramUnit sketch_unit(const Buffer *image) {
    ProgramUnit unit = {0};
    assert_null(ir_image_read(image->bytes, ir_image_size(image->bytes, image->size), &unit.ir));
    unit.checksum = ir_image_checksum(image->bytes);
    return unit;
}
