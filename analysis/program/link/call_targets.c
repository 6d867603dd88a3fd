#include "analysis/program/link/call_targets.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/program/data/marks.h"

typedef struct TargetsCopy {
    CallTargets *to;
    struct TargetsCopy *next;
} TargetsCopy;

typedef struct {
    Program *program;
    VEC(CallTargets *) all;
} Linker;

const CallTargets *call_targets_find(const Program *program, const Unit *unit, IrString name) {
    static const CallTargets unknown = {.is_open = true};
    const CallTargets *targets =
        name ? table_get(&program->call_targets, marks_location_key(unit, ir_string(&unit->ir, name))) : NULL;
    return targets ? targets : &unknown;
}

static void widen_to_top(CallTargets *targets) {
    targets->is_top = targets->is_open = true;
    targets->count = 0;
}

static CallTargets *targets_at(Linker *linker, const Unit *unit, IrString name) {
    uint64_t key = marks_location_key(unit, ir_string(&unit->ir, name));
    void **place = table_place(&linker->program->call_targets, key);
    if (*place)
        return *place;
    CallTargets *targets = *place = arena_alloc(&linker->program->arena, sizeof *targets);
    if (marks_is_incomplete(linker->program, MARK_LOCATION, key))
        widen_to_top(targets);
    VEC_PUSH(linker->all, targets);
    return targets;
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

// Keeps the targets sorted. Returns whether the location changed.
static bool add_target(CallTargets *targets, const Symbol *target) {
    uint32_t at = 0;
    while (at < targets->count && compare_targets(targets->functions[at], target) < 0)
        at++;
    if (targets->is_top || (at < targets->count && compare_targets(targets->functions[at], target) == 0))
        return false;
    if (targets->count == FLOW_MAX_TARGETS) {
        widen_to_top(targets);
        return true;
    }
    for (uint32_t i = targets->count++; i > at; i--)
        targets->functions[i] = targets->functions[i - 1];
    targets->functions[at] = target;
    return true;
}

static void add_fact(Linker *linker, const Unit *unit, const IrFact *fact) {
    CallTargets *targets = targets_at(linker, unit, fact->slot);
    targets->is_assigned = true;
    if (fact->kind == IR_FACT_COPY) {
        CallTargets *from = targets_at(linker, unit, fact->other);
        from->copies =
            arena_copy(&linker->program->arena, &(TargetsCopy){targets, from->copies}, sizeof(TargetsCopy));
    } else if (fact->kind == IR_FACT_TARGET && symbol_is(&unit->symbols[fact->symbol], IR_SYMBOL_FUNCTION)) {
        add_target(targets, &unit->symbols[fact->symbol]);
    } else {
        targets->is_open = true;
    }
}

static bool copy_targets(CallTargets *to, const CallTargets *from) {
    bool changed = (from->is_open && !to->is_open) || (from->is_top && !to->is_top);
    to->is_open |= from->is_open;
    if (from->is_top)
        widen_to_top(to);
    for (uint32_t i = 0; i < from->count; i++)
        changed |= add_target(to, from->functions[i]);
    return changed;
}

// A location changes at most FLOW_MAX_TARGETS + 2 times, so the work is linear in the copies.
static void propagate(Linker *linker) {
    for (uint32_t i = 0; i < linker->all.count; i++) {
        linker->all.at[i]->is_queued = true;
        linker->all.at[i]->is_open |= !linker->all.at[i]->is_assigned;
    }
    while (linker->all.count) {
        CallTargets *targets = linker->all.at[--linker->all.count];
        targets->is_queued = false;
        for (const TargetsCopy *copy = targets->copies; copy; copy = copy->next) {
            if (!copy_targets(copy->to, targets) || copy->to->is_queued)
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
