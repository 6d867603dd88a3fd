// Registers are r0, r1 and so on, '?' is an unknown operand and @name a symbol's address. Flags follow in
// brackets, and the instruction's text after a ';'.
#include "analysis/ir/dump.h"

#include "analysis/base/memory.h"

static const char *const op_names[] = {
    "move", "local",  "scope_end", "offset", "index",  "load",    "store", "copy",
    "zero", "binary", "narrow",    "call",   "forget", "varargs", "guard", "callback",
    "jump", "branch", "switch",    "choose", "return", "stop",
};
static const char *const binary_names[] = {
    "eq",  "ne",  "lt", "le",  "gt",  "ge",  "add",      "sub",  "mul",  "div",
    "rem", "and", "or", "xor", "shl", "shr", "distance", "wide", "bits",
};
static const char *const instr_flags[] = {
    "pointer", "unsigned", "volatile", "aggregate", "discarded", "to_const", "implicit", "inexact", NULL,
};
static const char *const symbol_flags[] = {
    "function", "static",      "defined",   "system", "noreturn", "const",
    "written",  "initialised", "rest_zero", "weak",   NULL,
};
static const char *const type_flags[] = {"to_const", "variadic", "incomplete", NULL};
static const char *const type_kinds[] = {
    "void", "integer", "other", "pointer", "array", "struct", "union", "function", "typedef",
};
static const char *const decl_kinds[] = {
    "function", "attributes", "callback", "type", "member", "global", "protocol", "misplaced",
};
static const char *const fact_kinds[] = {"target", "copy", "open", "mentions"};

_Static_assert(COUNT_OF(op_names) == IR_STOP + 1, "a name for each IrOp");
_Static_assert(COUNT_OF(binary_names) == IR_BITS + 1, "a name for each IrBinary");
_Static_assert(COUNT_OF(type_kinds) == IR_TYPE_TYPEDEF + 1, "a name for each IrTypeKind");
_Static_assert(COUNT_OF(decl_kinds) == IR_DECL_MISPLACED + 1, "a name for each IrDeclKind");
_Static_assert(COUNT_OF(fact_kinds) == IR_FACT_MENTIONS + 1, "a name for each IrFactKind");

static void dump_flags(uint32_t flags, const char *const *names, Buffer *out) {
    bool is_first = true;
    for (uint32_t bit = 0; names[bit]; bit++) {
        if (flags & 1U << bit) {
            buffer_format(out, "%s%s", is_first ? " [" : " ", names[bit]);
            is_first = false;
        }
    }
    buffer_puts(out, is_first ? "" : "]");
}

static void dump_string(const IrUnit *unit, const char *prefix, IrString string, Buffer *out) {
    if (string)
        buffer_format(out, "%s%s", prefix, ir_string(unit, string));
}

static void dump_literal(const char *text, Buffer *out) {
    buffer_puts(out, "\"");
    for (const unsigned char *next = (const unsigned char *)text; *next; next++) {
        bool is_plain = *next >= ' ' && *next <= '~' && *next != '"' && *next != '\\';
        buffer_format(out, is_plain ? "%c" : "\\%03o", *next);
    }
    buffer_puts(out, "\"");
}

static void dump_operand(const IrUnit *unit, const char *prefix, IrOperand operand, Buffer *out) {
    buffer_puts(out, prefix);
    if (operand.kind == IR_REGISTER)
        buffer_format(out, "r%d", operand.value);
    else if (operand.kind == IR_INTEGER)
        buffer_format(out, "%d", operand.value);
    else if (operand.kind == IR_ADDRESS)
        dump_string(unit, "@", unit->symbols[operand.value].name, out);
    else if (operand.kind == IR_LITERAL)
        dump_literal(ir_string(unit, (IrString)operand.value), out);
    else
        buffer_puts(out, "?");
}

static void dump_type_name(const IrUnit *unit, const char *prefix, IrTypeId id, Buffer *out) {
    if (!id)
        return;
    if (unit->types[id].name)
        dump_string(unit, prefix, unit->types[id].name, out);
    else
        buffer_format(out, "%s%s%u", prefix, type_kinds[unit->types[id].kind], id);
}

static void dump_position(const IrUnit *unit, IrSpanId id, Buffer *out) {
    const IrSpan *span = &unit->spans[id];
    buffer_format(out, "%u:%u-%u:%u", span->line, span->column, span->end_line, span->end_column);
}

static void dump_call(const IrUnit *unit, const IrInstr *instr, Buffer *out) {
    const IrCall *call = &unit->calls[instr->number];
    buffer_puts(out, "(");
    for (uint32_t i = 0; i < call->args.count; i++) {
        const IrArg *arg = &unit->args[call->args.first + i];
        buffer_puts(out, i ? ", " : "");
        dump_operand(unit, i == call->fixed ? "... " : "", arg->value, out);
        dump_flags(arg->flags, instr_flags, out);
        dump_string(unit, " text=", arg->text, out);
        dump_type_name(unit, " pointee=", arg->pointee, out);
        dump_string(unit, " slot=", arg->slot, out);
        if (arg->extent)
            buffer_format(out, " extent=%u", arg->extent);
    }
    buffer_puts(out, ")");
    if (instr->flags & IR_AGGREGATE)
        dump_operand(unit, " into ", instr->b, out);
    dump_string(unit, " slot=", call->slot, out);
    dump_string(unit, " decl=", unit->decls[call->decl].name, out);
}

static void dump_operands(const IrUnit *unit, const IrInstr *instr, Buffer *out) {
    IrOp op = instr->op;
    if (op == IR_LOCAL || op == IR_SCOPE_END)
        buffer_format(out, " r%d", instr->number);
    else if (op != IR_JUMP && op != IR_CHOOSE && op != IR_STOP)
        dump_operand(unit, " ", instr->a, out);
    if (op == IR_OFFSET || op == IR_LOAD || op == IR_STORE)
        buffer_format(out, "%+d", instr->number);
    if (op == IR_INDEX || op == IR_STORE || op == IR_COPY || op == IR_BINARY)
        dump_operand(unit, ", ", instr->b, out);
    if (op == IR_INDEX || op == IR_COPY || op == IR_ZERO || op == IR_NARROW)
        buffer_format(out, ", %d", instr->number);
    if (op == IR_GUARD || op == IR_CALLBACK)
        dump_string(unit, " decl=", unit->decls[instr->number].name, out);
    if (op == IR_CALL)
        dump_call(unit, instr, out);
}

void ir_dump_instr(const IrUnit *unit, const IrInstr *instr, Buffer *out) {
    if (instr->dst != IR_NO_REG)
        buffer_format(out, "r%u = ", instr->dst);
    buffer_puts(out, instr->op == IR_BINARY ? binary_names[instr->detail] : op_names[instr->op]);
    dump_operands(unit, instr, out);
    if (instr->op == IR_COPY || instr->op == IR_RETURN)
        dump_type_name(unit, " type=", instr->type, out);
    else if (instr->op == IR_INDEX)
        buffer_format(out, " extent=%u", instr->extent);
    else
        dump_string(unit, " member=", instr->member, out);
    dump_flags(instr->flags, instr_flags, out);
    dump_string(unit, " ; ", instr->text, out);
}

static void dump_block(const IrUnit *unit, const IrBlock *block, Buffer *out) {
    const IrInstr *instrs = &unit->instrs[block->instrs.first];
    for (uint32_t i = 0; i < block->instrs.count; i++) {
        buffer_puts(out, "    ");
        ir_dump_instr(unit, &instrs[i], out);
        buffer_puts(out, "\t");
        dump_position(unit, instrs[i].span, out);
        buffer_puts(out, "\n");
    }
    bool is_switch = instrs[block->instrs.count - 1].op == IR_SWITCH;
    for (uint32_t i = 0; i < block->edges.count; i++) {
        const IrEdge *edge = &unit->edges[block->edges.first + i];
        bool is_last = i + 1 == block->edges.count;
        buffer_puts(out, i ? " " : "    -> ");
        if (is_switch && !is_last)
            buffer_format(out, "%d..%d:", edge->low, edge->high);
        buffer_format(out, "b%u%s", edge->block, is_last ? "\n" : "");
    }
}

static void dump_members(const IrUnit *unit, IrSlice members, bool with_offsets, Buffer *out) {
    buffer_puts(out, "(");
    for (uint32_t i = 0; i < members.count; i++) {
        const IrMember *member = &unit->members[members.first + i];
        buffer_format(out, "%s%s", i ? ", " : "", ir_string(unit, member->name));
        if (with_offsets) {
            buffer_format(out, "+%d", member->offset);
            dump_type_name(unit, " ", member->type, out);
        }
    }
    buffer_puts(out, ")");
}

void ir_dump_function(const IrUnit *unit, const IrFunction *function, Buffer *out) {
    buffer_format(out, "function %s", ir_string(unit, unit->symbols[function->symbol].name));
    dump_members(unit, function->parameters, false, out);
    buffer_format(out, " variables=%u registers=%u hash=%016llx file=%s\n", function->variables,
                  function->registers, (unsigned long long)function->hash,
                  ir_string(unit, unit->spans[function->span].file));
    for (uint32_t i = 0; i < function->blocks.count; i++) {
        buffer_format(out, "  b%u:\n", i);
        dump_block(unit, &unit->blocks[function->blocks.first + i], out);
    }
}

static void dump_type(const IrUnit *unit, IrTypeId id, Buffer *out) {
    const IrType *type = &unit->types[id];
    dump_type_name(unit, "type ", id, out);
    buffer_format(out, " %s size=%u", type_kinds[type->kind], type->size);
    dump_type_name(unit, " target=", type->target, out);
    dump_flags(type->flags, type_flags, out);
    if (type->members.count) {
        buffer_puts(out, " ");
        dump_members(unit, type->members, true, out);
    }
    buffer_puts(out, "\n");
}

static void dump_symbol(const IrUnit *unit, const IrSymbol *symbol, Buffer *out) {
    buffer_format(out, "symbol %s", ir_string(unit, symbol->name));
    dump_flags(symbol->flags, symbol_flags, out);
    for (uint32_t i = 0; i < symbol->initials.count; i++) {
        const IrInitial *initial = &unit->initials[symbol->initials.first + i];
        buffer_format(out, " %+d", initial->offset);
        dump_operand(unit, "=", initial->value, out);
    }
    buffer_puts(out, "\n");
}

static void dump_decl(const IrUnit *unit, const IrDecl *decl, Buffer *out) {
    buffer_format(out, "decl %s %s", decl_kinds[decl->kind], ir_string(unit, decl->name));
    if (decl->parameters.count)
        dump_members(unit, decl->parameters, false, out);
    if (decl->kind == IR_DECL_TYPE || decl->kind == IR_DECL_MEMBER)
        dump_type_name(unit, " type=", decl->type, out);
    buffer_puts(out, ":");
    for (uint32_t i = 0; i < decl->annotations.count; i++)
        dump_string(unit, " ", unit->annotations[decl->annotations.first + i].text, out);
    buffer_puts(out, "\n");
}

static void dump_fact(const IrUnit *unit, const IrFact *fact, Buffer *out) {
    buffer_format(out, "fact %s", fact_kinds[fact->kind]);
    dump_string(unit, " ", fact->slot, out);
    dump_string(unit, " ", unit->symbols[fact->symbol].name, out);
    dump_string(unit, " ", fact->other, out);
    buffer_puts(out, "\n");
}

void ir_dump_unit(const IrUnit *unit, Buffer *out) {
    buffer_format(out, "unit %s\n", ir_string(unit, unit->source));
    for (uint32_t id = 1; id < unit->types_count; id++)
        dump_type(unit, id, out);
    for (uint32_t id = 1; id < unit->symbols_count; id++)
        dump_symbol(unit, &unit->symbols[id], out);
    for (uint32_t id = 1; id < unit->decls_count; id++)
        dump_decl(unit, &unit->decls[id], out);
    for (uint32_t i = 0; i < unit->constants_count; i++)
        buffer_format(out, "constant %s %d\n", ir_string(unit, unit->constants[i].name),
                      unit->constants[i].value);
    for (uint32_t i = 0; i < unit->facts_count; i++)
        dump_fact(unit, &unit->facts[i], out);
    for (uint32_t i = 0; i < unit->ignores_count; i++)
        buffer_format(out, "ignore %s %u\n", ir_string(unit, unit->ignores[i].rule),
                      unit->spans[unit->ignores[i].span].line);
    for (uint32_t i = 0; i < unit->functions_count; i++)
        ir_dump_function(unit, &unit->functions[i], out);
}
