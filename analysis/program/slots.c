// Finds the functions that each slot may hold, by passing them along the copies between slots.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/program/linked.h"
#include "analysis/program/neighbours.h"

typedef struct SlotCopy {
    Slot *to;
    struct SlotCopy *next;
} SlotCopy;

typedef struct {
    Program *program;
    VEC(Slot *) all;
    Table taken; // the hashes of the names of the unit's functions whose address is taken
} Linker;

uint64_t slots_key(const Unit *unit, const char *slot) {
    return hash_text(slot[0] == '@' ? unit->name_hash : 0, slot);
}

const Slot *slots_find(const Program *program, const Unit *unit, IrString name) {
    static const Slot unknown = {.is_open = true};
    const Slot *slot = name ? table_get(&program->slots, slots_key(unit, ir_string(&unit->ir, name))) : NULL;
    return slot ? slot : &unknown;
}

static void note_if_function(Linker *linker, const Unit *unit, IrOperand operand) {
    if (operand.kind == IR_ADDRESS && symbol_is(&unit->symbols[operand.value], IR_SYMBOL_FUNCTION))
        table_add(&linker->taken, unit->symbols[operand.value].name_hash);
}

static void find_taken_addresses(Linker *linker, const Unit *unit) {
    const IrUnit *ir = &unit->ir;
    for (uint32_t i = 0; i < ir->instrs_count; i++) {
        if (ir->instrs[i].op != IR_CALL)
            note_if_function(linker, unit, ir->instrs[i].a);
        note_if_function(linker, unit, ir->instrs[i].b);
    }
    for (uint32_t i = 0; i < ir->args_count; i++)
        note_if_function(linker, unit, ir->args[i].value);
    for (uint32_t i = 0; i < ir->initials_count; i++)
        note_if_function(linker, unit, ir->initials[i].value);
}

// Whether it is a parameter of a function that calls which we cannot see may reach.
static bool is_exposed_parameter(const Linker *linker, const char *name) {
    const char *sign = strrchr(name, '#');
    if (!sign || !isdigit((unsigned char)sign[1]))
        return false;
    return name[0] != '@' || table_get(&linker->taken, hash_bytes(0, name + 1, (size_t)(sign - name - 1)));
}

static void crowd(Slot *slot) {
    slot->is_crowded = slot->is_open = true;
    slot->target_count = 0;
}

static Slot *slot_named(Linker *linker, const Unit *unit, IrString string) {
    const char *name = ir_string(&unit->ir, string);
    uint64_t key = slots_key(unit, name);
    void **place = table_place(&linker->program->slots, key);
    if (*place)
        return *place;
    Slot *slot = *place = arena_alloc(&linker->program->arena, sizeof *slot);
    slot->is_open = is_exposed_parameter(linker, name);
    if (neighbours_hide(linker->program, MARK_SLOT, key))
        crowd(slot);
    VEC_PUSH(linker->all, slot);
    return slot;
}

// Each unit has a symbol of its own for 'free', and a body of its own for a header's function.
static int compare_targets(const Symbol *a, const Symbol *b) {
    if (a->name != b->name)
        return strcmp(a->name, b->name);
    if (!a->body_count || !b->body_count)
        return (a->body_count > 0) - (b->body_count > 0);
    const Function *left = a->bodies[0], *right = b->bodies[0];
    int order = strcmp(ir_string(&left->unit->ir, left->unit->ir.spans[left->ir->span].file),
                       ir_string(&right->unit->ir, right->unit->ir.spans[right->ir->span].file));
    return order ? order : (left->ir->hash > right->ir->hash) - (left->ir->hash < right->ir->hash);
}

// Keeps the targets sorted. Returns whether the slot changed.
static bool add_target(Slot *slot, const Symbol *target) {
    uint32_t at = 0;
    while (at < slot->target_count && compare_targets(slot->targets[at], target) < 0)
        at++;
    if (slot->is_crowded || (at < slot->target_count && compare_targets(slot->targets[at], target) == 0))
        return false;
    if (slot->target_count == FLOW_MAX_TARGETS) {
        crowd(slot);
        return true;
    }
    for (uint32_t i = slot->target_count++; i > at; i--)
        slot->targets[i] = slot->targets[i - 1];
    slot->targets[at] = target;
    return true;
}

static void add_fact(Linker *linker, const Unit *unit, const IrFact *fact) {
    Slot *slot = slot_named(linker, unit, fact->slot);
    slot->is_assigned = true;
    if (fact->kind == IR_FACT_COPY) {
        Slot *from = slot_named(linker, unit, fact->other);
        from->copies = arena_copy(&linker->program->arena, &(SlotCopy){slot, from->copies}, sizeof(SlotCopy));
    } else if (fact->kind == IR_FACT_TARGET && symbol_is(&unit->symbols[fact->symbol], IR_SYMBOL_FUNCTION)) {
        add_target(slot, &unit->symbols[fact->symbol]);
    } else {
        slot->is_open = true;
    }
}

static bool copy_slot(Slot *to, const Slot *from) {
    bool changed = (from->is_open && !to->is_open) || (from->is_crowded && !to->is_crowded);
    to->is_open |= from->is_open;
    if (from->is_crowded)
        crowd(to);
    for (uint32_t i = 0; i < from->target_count; i++)
        changed |= add_target(to, from->targets[i]);
    return changed;
}

// A slot changes at most FLOW_MAX_TARGETS + 2 times, so the work is linear in the copies.
static void propagate(Linker *linker) {
    for (uint32_t i = 0; i < linker->all.count; i++) {
        linker->all.at[i]->is_queued = true;
        linker->all.at[i]->is_open |= !linker->all.at[i]->is_assigned;
    }
    while (linker->all.count) {
        Slot *slot = linker->all.at[--linker->all.count];
        slot->is_queued = false;
        for (const SlotCopy *copy = slot->copies; copy; copy = copy->next) {
            if (!copy_slot(copy->to, slot) || copy->to->is_queued)
                continue;
            copy->to->is_queued = true;
            VEC_PUSH(linker->all, copy->to);
        }
    }
}

void slots_link(Program *program) {
    Linker linker = {.program = program};
    for (uint32_t u = 0; u < program->units.count; u++) {
        const Unit *unit = program->units.at[u];
        if (unit->ir.facts_count)
            find_taken_addresses(&linker, unit);
        for (uint32_t i = 0; i < unit->ir.facts_count; i++)
            if (unit->ir.facts[i].kind != IR_FACT_MENTIONS)
                add_fact(&linker, unit, &unit->ir.facts[i]);
        table_free(&linker.taken);
    }
    propagate(&linker);
    free(linker.all.at);
}
