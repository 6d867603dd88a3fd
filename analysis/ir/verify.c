#include "analysis/ir/verify.h"

#include <stddef.h>

#define FAULT(what) "the IR is damaged: " what

// Whoever solves a function allocates by its register count, so that count may not be far beyond its code.
enum {
    MAX_IDLE_REGISTERS = 1 << 20
};

static bool is_within(IrSlice slice, uint32_t count) {
    return slice.first <= count && slice.count <= count - slice.first;
}

static bool is_string(const IrUnit *unit, IrString string) {
    return string < unit->strings_count;
}

static bool is_span(const IrUnit *unit, IrSpanId span) {
    return span < unit->spans_count;
}

static bool is_type(const IrUnit *unit, IrTypeId type) {
    return type < unit->types_count;
}

static bool is_symbol(const IrUnit *unit, IrSymbolId symbol) {
    return symbol && symbol < unit->symbols_count;
}

static bool is_decl(const IrUnit *unit, IrDeclId decl, IrDeclKind kind) {
    return decl && decl < unit->decls_count && unit->decls[decl].kind == kind;
}

static bool is_operand(const IrUnit *unit, IrOperand operand, uint32_t registers) {
    switch (operand.kind) {
    case IR_UNKNOWN:
    case IR_INTEGER:
        return true;
    case IR_REGISTER:
        return (uint32_t)operand.value < registers;
    case IR_ADDRESS:
        return is_symbol(unit, (IrSymbolId)operand.value);
    case IR_LITERAL:
        return is_string(unit, (IrString)operand.value);
    default:
        return false;
    }
}

bool ir_type_holds_record(const IrUnit *unit, IrTypeId id) {
    const IrType *type = ir_type(unit, id);
    while (type->kind == IR_TYPE_ARRAY)
        type = ir_type(unit, type->target);
    return type->kind == IR_TYPE_STRUCT || type->kind == IR_TYPE_UNION;
}

static bool valid_span(const IrUnit *unit, const IrSpan *span) {
    return is_string(unit, span->file);
}

static bool valid_member(const IrUnit *unit, const IrMember *member) {
    return is_string(unit, member->name) && is_type(unit, member->type);
}

static bool valid_type(const IrUnit *unit, const IrType *type) {
    IrTypeId id = (IrTypeId)(type - unit->types);
    if (id == 0)
        return type->kind == IR_TYPE_VOID && !type->name && !type->target && !type->members.count;
    if (type->kind > IR_TYPE_TYPEDEF || !is_string(unit, type->name) || !is_type(unit, type->target) ||
        !is_within(type->members, unit->members_count))
        return false;
    for (uint32_t i = 0; i < type->members.count; i++)
        if (unit->members[type->members.first + i].type >= id)
            return false;
    return type->target < id || type->kind == IR_TYPE_POINTER;
}

static bool valid_target(const IrUnit *unit, const IrType *type) {
    return type->kind != IR_TYPE_POINTER || &unit->types[type->target] < type ||
           ir_type_holds_record(unit, type->target);
}

static bool valid_annotation(const IrUnit *unit, const IrAnnotation *annotation) {
    return is_string(unit, annotation->text) && is_span(unit, annotation->span);
}

static bool valid_decl(const IrUnit *unit, const IrDecl *decl) {
    bool needs_symbol =
        decl->kind == IR_DECL_FUNCTION || decl->kind == IR_DECL_ATTRIBUTES || decl->kind == IR_DECL_GLOBAL;
    if (decl->symbol >= unit->symbols_count || (needs_symbol && !decl->symbol && decl != unit->decls))
        return false;
    return decl->kind <= IR_DECL_MISPLACED && is_string(unit, decl->name) && is_type(unit, decl->type) &&
           is_within(decl->parameters, unit->members_count) &&
           is_within(decl->annotations, unit->annotations_count) && is_span(unit, decl->span);
}

static bool valid_constant(const IrUnit *unit, const IrConstant *constant) {
    return is_string(unit, constant->name);
}

static bool valid_initial(const IrUnit *unit, const IrInitial *initial) {
    return is_operand(unit, initial->value, 0);
}

static bool valid_symbol(const IrUnit *unit, const IrSymbol *symbol) {
    return is_string(unit, symbol->name) && is_type(unit, symbol->type) &&
           is_within(symbol->initials, unit->initials_count) && is_span(unit, symbol->span);
}

static bool valid_fact(const IrUnit *unit, const IrFact *fact) {
    bool needs_symbol = fact->kind == IR_FACT_TARGET || fact->kind == IR_FACT_MENTIONS;
    return fact->kind <= IR_FACT_MENTIONS && is_string(unit, fact->slot) && is_string(unit, fact->other) &&
           (is_symbol(unit, fact->symbol) || (!needs_symbol && !fact->symbol));
}

static bool valid_ignore(const IrUnit *unit, const IrIgnore *ignore) {
    return is_string(unit, ignore->rule) && is_span(unit, ignore->span);
}

static bool valid_arg(const IrUnit *unit, const IrFunction *function, const IrArg *arg) {
    return is_operand(unit, arg->value, function->registers) && is_type(unit, arg->pointee) &&
           is_string(unit, arg->text) && is_string(unit, arg->slot) && is_span(unit, arg->span);
}

static bool valid_call(const IrUnit *unit, const IrFunction *function, uint32_t index) {
    if (index >= unit->calls_count)
        return false;
    const IrCall *call = &unit->calls[index];
    if (!is_within(call->args, unit->args_count) || call->fixed > call->args.count ||
        !is_string(unit, call->slot) || (call->decl && !is_decl(unit, call->decl, IR_DECL_CALLBACK)))
        return false;
    for (uint32_t i = 0; i < call->args.count; i++)
        if (!valid_arg(unit, function, &unit->args[call->args.first + i]))
            return false;
    return true;
}

static bool valid_operation(const IrUnit *unit, const IrFunction *function, const IrInstr *instr) {
    uint32_t number = (uint32_t)instr->number;
    bool has_dst = instr->dst != IR_NO_REG;
    switch (instr->op) {
    case IR_MOVE:
    case IR_OFFSET:
    case IR_INDEX:
    case IR_LOAD:
        return has_dst;
    case IR_BINARY:
        return has_dst && instr->detail <= IR_BITS;
    case IR_NARROW:
        return has_dst && (number == 8 || number == 16);
    case IR_LOCAL:
        return has_dst && number < function->variables;
    case IR_SCOPE_END:
        return number < function->variables;
    case IR_COPY:
    case IR_ZERO:
        return instr->number >= 0;
    case IR_CALL:
        return valid_call(unit, function, number);
    case IR_GUARD:
        return is_decl(unit, number, IR_DECL_MEMBER) || is_decl(unit, number, IR_DECL_GLOBAL);
    case IR_CALLBACK:
        return is_decl(unit, number, IR_DECL_CALLBACK);
    default:
        return instr->op <= IR_STOP;
    }
}

static bool valid_instr(const IrUnit *unit, const IrFunction *function, const IrInstr *instr) {
    bool has_type = instr->op == IR_COPY || instr->op == IR_RETURN;
    return (instr->dst == IR_NO_REG || instr->dst < function->registers) &&
           is_operand(unit, instr->a, function->registers) &&
           is_operand(unit, instr->b, function->registers) &&
           (has_type ? is_type(unit, instr->type)
                     : instr->op == IR_INDEX || is_string(unit, instr->member)) &&
           is_string(unit, instr->text) && is_span(unit, instr->span) &&
           valid_operation(unit, function, instr);
}

static bool ends_block(const IrInstr *last, uint32_t edges) {
    switch (last->op) {
    case IR_JUMP:
        return edges == 1;
    case IR_BRANCH:
        return edges == 2;
    case IR_SWITCH:
    case IR_CHOOSE:
        return edges >= 1;
    case IR_RETURN:
    case IR_STOP:
        return edges == 0;
    default:
        return false;
    }
}

static bool valid_block(const IrUnit *unit, const IrFunction *function, const IrBlock *block) {
    if (!block->instrs.count || !is_within(block->instrs, unit->instrs_count) ||
        !is_within(block->edges, unit->edges_count))
        return false;
    const IrInstr *last = &unit->instrs[block->instrs.first + block->instrs.count - 1];
    for (const IrInstr *instr = &unit->instrs[block->instrs.first]; instr <= last; instr++)
        if (!valid_instr(unit, function, instr) || (instr != last && instr->op >= IR_JUMP))
            return false;
    for (uint32_t i = 0; i < block->edges.count; i++)
        if (unit->edges[block->edges.first + i].block >= function->blocks.count)
            return false;
    return ends_block(last, block->edges.count);
}

static bool valid_registers(const IrFunction *function) {
    return function->parameters.count <= function->variables && function->variables <= function->registers &&
           function->registers <= (uint64_t)function->instrs.count + MAX_IDLE_REGISTERS;
}

static bool valid_function(const IrUnit *unit, const IrFunction *function) {
    if (!is_symbol(unit, function->symbol) || !is_span(unit, function->span) || !valid_registers(function) ||
        !is_within(function->parameters, unit->members_count) || !function->blocks.count ||
        !is_within(function->blocks, unit->blocks_count) || !is_within(function->instrs, unit->instrs_count))
        return false;
    uint32_t next = function->instrs.first;
    for (uint32_t i = 0; i < function->blocks.count; i++) {
        const IrBlock *block = &unit->blocks[function->blocks.first + i];
        if (block->instrs.first != next || !valid_block(unit, function, block))
            return false;
        next += block->instrs.count;
    }
    return next == function->instrs.first + function->instrs.count;
}

static bool has_none_entries(const IrUnit *unit) {
    return unit->strings_count && unit->spans_count && unit->types_count && unit->symbols_count &&
           unit->decls_count && !unit->strings[0];
}

// The order matters: a check may follow the indexes that an earlier one has passed.
const char *ir_verify(const IrUnit *unit) {
    if (!has_none_entries(unit))
        return FAULT("a table lacks its first entry");
    if (unit->strings[unit->strings_count - 1] || !is_string(unit, unit->source))
        return FAULT("a string is malformed");
#define CHECK_TABLE(table, is_valid, record)                                                                 \
    for (uint32_t i = 0; i < unit->table##_count; i++)                                                       \
        if (!is_valid(unit, &unit->table[i]))                                                                \
    return FAULT(record " is malformed")
    CHECK_TABLE(spans, valid_span, "a span");
    CHECK_TABLE(members, valid_member, "a member");
    CHECK_TABLE(types, valid_type, "a type");
    CHECK_TABLE(types, valid_target, "a pointer type");
    CHECK_TABLE(annotations, valid_annotation, "an annotation");
    CHECK_TABLE(decls, valid_decl, "a declaration");
    CHECK_TABLE(constants, valid_constant, "a constant");
    CHECK_TABLE(initials, valid_initial, "an initial value");
    CHECK_TABLE(symbols, valid_symbol, "a symbol");
    CHECK_TABLE(facts, valid_fact, "a fact");
    CHECK_TABLE(ignores, valid_ignore, "an ignore comment");
    CHECK_TABLE(functions, valid_function, "a function");
#undef CHECK_TABLE
    return NULL;
}
