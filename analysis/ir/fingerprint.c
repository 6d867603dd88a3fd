#include "analysis/ir/fingerprint.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/base/memory.h"
#include "analysis/ir/verify.h"

// Records point to each other in cycles, so types are hashed in rounds. Each sees one pointer further.
enum {
    TYPE_ROUNDS = 6
};

// Content hashes that stand in for the unit's indexes.
typedef struct {
    const IrUnit *unit;
    uint64_t *types, *symbols, *decls;
    VEC(uint64_t) words; // of the function in hand: one long hash is faster than many short ones
} Fingerprints;

static uint64_t pair(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}

static uint64_t of_string(const IrUnit *unit, IrString string) {
    return string ? hash_text(0, ir_string(unit, string)) : 0;
}

static uint64_t of_type_alone(const IrUnit *unit, const IrType *type) {
    uint64_t hash =
        hash_mix(of_string(unit, type->name), pair((uint32_t)type->kind << 16 | type->flags, type->size));
    for (uint32_t i = 0; i < type->members.count; i++) {
        const IrMember *member = &unit->members[type->members.first + i];
        hash = hash_mix(hash, of_string(unit, member->name) + (uint32_t)member->offset);
    }
    return hash;
}

static void refine_types(const IrUnit *unit, const uint64_t *alone, const uint64_t *before, uint64_t *now) {
    for (uint32_t id = 1; id < unit->types_count; id++) {
        const IrType *type = &unit->types[id];
        bool may_point_ahead = type->kind == IR_TYPE_POINTER && ir_type_holds_record(unit, type->target);
        uint64_t hash = hash_mix(alone[id], (may_point_ahead ? before : now)[type->target]);
        for (uint32_t i = 0; i < type->members.count; i++)
            hash = hash_mix(hash, now[unit->members[type->members.first + i].type]);
        now[id] = hash;
    }
}

static void hash_types(Fingerprints *prints) {
    const IrUnit *unit = prints->unit;
    size_t count = unit->types_count;
    uint64_t *alone = memory_zeroed(2 * count, sizeof *alone);
    uint64_t *before = alone + count;
    for (uint32_t id = 1; id < count; id++)
        alone[id] = of_type_alone(unit, &unit->types[id]);
    for (int round = 0; round < TYPE_ROUNDS; round++) {
        memcpy(before, prints->types, count * sizeof *before);
        refine_types(unit, alone, before, prints->types);
    }
    free(alone);
}

static uint64_t of_members(const Fingerprints *prints, IrSlice members) {
    uint64_t hash = members.count;
    for (uint32_t i = 0; i < members.count; i++) {
        const IrMember *member = &prints->unit->members[members.first + i];
        hash = hash_mix(hash_mix(hash, of_string(prints->unit, member->name)), prints->types[member->type]);
    }
    return hash;
}

static uint64_t of_symbol(const Fingerprints *prints, const IrSymbol *symbol) {
    return hash_mix(hash_mix(of_string(prints->unit, symbol->name), symbol->flags),
                    prints->types[symbol->type]);
}

static uint64_t of_decl(const Fingerprints *prints, const IrDecl *decl) {
    const IrUnit *unit = prints->unit;
    uint64_t hash = hash_mix(of_string(unit, decl->name), decl->kind);
    hash = hash_mix(hash_mix(hash, prints->symbols[decl->symbol]), prints->types[decl->type]);
    for (uint32_t i = 0; i < decl->annotations.count; i++)
        hash = hash_mix(hash, of_string(unit, unit->annotations[decl->annotations.first + i].text));
    return hash_mix(hash, of_members(prints, decl->parameters));
}

static uint64_t of_operand(const Fingerprints *prints, IrOperand operand) {
    if (operand.kind == IR_ADDRESS)
        return prints->symbols[operand.value];
    if (operand.kind == IR_LITERAL)
        return ~of_string(prints->unit, (IrString)operand.value);
    return pair(operand.kind, (uint32_t)operand.value);
}

static inline void add(Fingerprints *prints, uint64_t word) {
    VEC_PUSH(prints->words, word);
}

static void add_call(Fingerprints *prints, const IrCall *call) {
    const IrUnit *unit = prints->unit;
    add(prints, pair(call->args.count, call->fixed));
    add(prints, prints->decls[call->decl]);
    add(prints, of_string(unit, call->slot));
    for (uint32_t i = 0; i < call->args.count; i++) {
        const IrArg *arg = &unit->args[call->args.first + i];
        add(prints, of_operand(prints, arg->value));
        add(prints, pair(arg->flags, arg->extent));
        add(prints, prints->types[arg->pointee]);
        add(prints, of_string(unit, arg->text));
        add(prints, of_string(unit, arg->slot));
    }
}

static void add_instr(Fingerprints *prints, const IrInstr *instr) {
    const IrUnit *unit = prints->unit;
    bool has_type = instr->op == IR_COPY || instr->op == IR_RETURN;
    add(prints, pair((uint32_t)instr->op << 24 | (uint32_t)instr->detail << 16 | instr->flags, instr->dst));
    add(prints, of_operand(prints, instr->a));
    add(prints, of_operand(prints, instr->b));
    if (instr->op == IR_INDEX)
        add(prints, instr->extent);
    else
        add(prints, has_type ? prints->types[instr->type] : of_string(unit, instr->member));
    add(prints, of_string(unit, instr->text));
    if (instr->op == IR_CALL)
        add_call(prints, &unit->calls[instr->number]);
    else if (instr->op == IR_GUARD || instr->op == IR_CALLBACK)
        add(prints, prints->decls[instr->number]);
    else
        add(prints, (uint32_t)instr->number);
}

static void add_block(Fingerprints *prints, const IrBlock *block) {
    add(prints, pair(block->instrs.count, block->edges.count));
    for (uint32_t i = 0; i < block->instrs.count; i++)
        add_instr(prints, &prints->unit->instrs[block->instrs.first + i]);
    for (uint32_t i = 0; i < block->edges.count; i++) {
        const IrEdge *edge = &prints->unit->edges[block->edges.first + i];
        add(prints, edge->block);
        add(prints, pair((uint32_t)edge->low, (uint32_t)edge->high));
    }
}

static uint64_t of_function(Fingerprints *prints, const IrFunction *function) {
    prints->words.count = 0;
    add(prints, prints->symbols[function->symbol]);
    add(prints, of_members(prints, function->parameters));
    add(prints, pair(function->registers, function->variables));
    for (uint32_t i = 0; i < function->blocks.count; i++)
        add_block(prints, &prints->unit->blocks[function->blocks.first + i]);
    return hash_bytes(0, prints->words.at, prints->words.count * sizeof *prints->words.at);
}

void ir_fingerprint_functions(const IrUnit *unit, IrFunction *functions) {
    Fingerprints prints = {
        .unit = unit,
        .types = memory_zeroed(unit->types_count, sizeof(uint64_t)),
        .symbols = memory_zeroed(unit->symbols_count, sizeof(uint64_t)),
        .decls = memory_zeroed(unit->decls_count, sizeof(uint64_t)),
    };
    hash_types(&prints);
    for (uint32_t id = 1; id < unit->symbols_count; id++)
        prints.symbols[id] = of_symbol(&prints, &unit->symbols[id]);
    for (uint32_t id = 1; id < unit->decls_count; id++)
        prints.decls[id] = of_decl(&prints, &unit->decls[id]);
    for (uint32_t i = 0; i < unit->functions_count; i++)
        functions[i].hash = of_function(&prints, &functions[i]);
    free(prints.types);
    free(prints.symbols);
    free(prints.decls);
    free(prints.words.at);
}
