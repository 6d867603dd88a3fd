#include "analysis/program/link/constants.h"

#include "analysis/program/data/marks.h"
#include "analysis/program/link/choose.h"

// A function that names a table depends on each function in it. Those of a larger table are reached through
// their locations alone, or else most of a program would be one cycle.
enum {
    MAX_FUNCTIONS = 32
};

static const IrInitial *initials_of(const Symbol *definition) {
    return definition->unit->ir.initials + definition->ir->initials.first;
}

static const Symbol *function_in(const Symbol *definition, const IrInitial *initial) {
    if (initial->value.kind != IR_ADDRESS)
        return NULL;
    const Symbol *symbol = &definition->unit->symbols[initial->value.value];
    return symbol_is(symbol, IR_SYMBOL_FUNCTION) ? symbol : NULL;
}

const Symbol *constants_function(const Symbol *definition, uint32_t initial) {
    return function_in(definition, &initials_of(definition)[initial]);
}

bool constants_has_functions(const Symbol *definition) {
    uint32_t functions = 0;
    for (uint32_t i = 0; i < definition->ir->initials.count; i++)
        functions += constants_function(definition, i) != NULL;
    return functions && functions <= MAX_FUNCTIONS;
}

static uint32_t size_of(const Symbol *definition) {
    return ir_type(&definition->unit->ir, definition->ir->type)->size;
}

static void digest_value(Symbol *definition) {
    uint64_t hash = hash_mix(symbol_is(definition, IR_SYMBOL_REST_ZERO), size_of(definition));
    for (uint32_t i = 0; i < definition->ir->initials.count; i++) {
        const IrInitial *initial = &initials_of(definition)[i];
        bool is_function = function_in(definition, initial) != NULL;
        hash =
            hash_mix(hash, (uint64_t)(uint32_t)initial->offset << 8 | initial->value.kind << 1 | is_function);
        if (initial->value.kind == IR_INTEGER)
            hash = hash_mix(hash, (uint32_t)initial->value.value);
    }
    definition->value_hash = hash;
    definition->has_functions = constants_has_functions(definition);
}

static const Symbol *definition_of(const Program *program, const Symbol *global) {
    if (!global->external ||
        (symbol_is(global, IR_SYMBOL_DEFINED) && symbol_is(global, IR_SYMBOL_INITIALISED)))
        return global;
    const Symbol *chosen[CHOOSE_MAX];
    if (marks_is_incomplete(program, MARK_NAME, global->name_hash))
        return NULL;
    return choose_among(program, global->unit, &global->external->definitions, chosen) == 1 ? chosen[0]
                                                                                            : NULL;
}

// A library exports a null pointer for its users to set.
static bool awaits_a_value(const Program *program, const Symbol *definition) {
    bool is_null = !definition->ir->initials.count || (initials_of(definition)->value.kind == IR_INTEGER &&
                                                       !initials_of(definition)->value.value);
    return !program->has_main && is_null &&
           ir_type(&definition->unit->ir, definition->ir->type)->kind == IR_TYPE_POINTER;
}

static bool never_changes(const Program *program, const Symbol *definition) {
    if (!symbol_is(definition, IR_SYMBOL_DEFINED) ||
        symbol_is(definition, IR_SYMBOL_WEAK | IR_SYMBOL_FUNCTION))
        return false;
    if (definition->external && !symbol_is(definition, IR_SYMBOL_INITIALISED))
        return false;
    if (symbol_is(definition, IR_SYMBOL_CONST))
        return true;
    if (!definition->external)
        return !symbol_is(definition, IR_SYMBOL_WRITTEN);
    return !marks_has(program, marks_key(MARK_WRITTEN, definition->name_hash)) &&
           !awaits_a_value(program, definition);
}

void constants_link(Program *program, Unit *unit) {
    for (IrSymbolId id = 1; id < unit->ir.symbols_count; id++) {
        Symbol *global = &unit->symbols[id];
        if (symbol_is(global, IR_SYMBOL_FUNCTION))
            continue;
        if (symbol_is(global, IR_SYMBOL_DEFINED))
            digest_value(global);
        const Symbol *definition = definition_of(program, global);
        if (definition && never_changes(program, definition))
            global->constant = definition;
    }
}

static const IrInitial *initial_at(const Symbol *definition, int32_t offset) {
    const IrInitial *initials = initials_of(definition);
    uint32_t low = 0, high = definition->ir->initials.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (initials[middle].offset == offset)
            return &initials[middle];
        if (initials[middle].offset < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

FlowConstant constants_read(const Symbol *global, int32_t offset, const Symbol **function) {
    const Symbol *definition = global->constant;
    if (!definition)
        return (FlowConstant){.kind = FLOW_VARIES};
    const IrInitial *initial = initial_at(definition, offset);
    if (!initial) {
        bool is_zero = symbol_is(definition, IR_SYMBOL_REST_ZERO) && (uint32_t)offset < size_of(definition);
        return (FlowConstant){.kind = is_zero ? FLOW_INTEGER : FLOW_VARIES};
    }
    if (initial->value.kind == IR_INTEGER)
        return (FlowConstant){.kind = FLOW_INTEGER, .integer = initial->value.value};
    if (function_in(definition, initial)) {
        *function = definition->has_functions ? function_in(definition, initial) : NULL;
        return (FlowConstant){.kind = *function ? FLOW_FUNCTION : FLOW_VARIES};
    }
    bool is_address = initial->value.kind == IR_ADDRESS || initial->value.kind == IR_LITERAL;
    return (FlowConstant){.kind = is_address ? FLOW_STATIC_ADDRESS : FLOW_VARIES};
}
