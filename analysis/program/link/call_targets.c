#include "analysis/program/link/call_targets.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/program/data/marks.h"

typedef struct SlotCopy {
    Slot *to;
    struct SlotCopy *next;
} SlotCopy;

typedef struct {
    Program *program;
    VEC(Slot *) all;
} Linker;

const Slot *call_targets_find(const Program *program, const Unit *unit, IrString name) {
    static const Slot unknown = {.is_open = true};
    const Slot *slot =
        name ? table_get(&program->slots, marks_location_key(unit, ir_string(&unit->ir, name))) : NULL;
    return slot ? slot : &unknown;
}

static void crowd(Slot *slot) {
    slot->is_crowded = slot->is_open = true;
    slot->target_count = 0;
}

static Slot *slot_named(Linker *linker, const Unit *unit, IrString name) {
    uint64_t key = marks_location_key(unit, ir_string(&unit->ir, name));
    void **place = table_place(&linker->program->slots, key);
    if (*place)
        return *place;
    Slot *slot = *place = arena_alloc(&linker->program->arena, sizeof *slot);
    if (marks_is_incomplete(linker->program, MARK_SLOT, key))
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

void call_targets_link(Program *program) {
    Linker linker = {.program = program};
    for (uint32_t u = 0; u < program->units.count; u++) {
        const Unit *unit = program->units.at[u];
        for (uint32_t i = 0; i < unit->ir.facts_count; i++)
            if (unit->ir.facts[i].kind != IR_FACT_MENTIONS)
                add_fact(&linker, unit, &unit->ir.facts[i]);
    }
    propagate(&linker);
    free(linker.all.at);
}
