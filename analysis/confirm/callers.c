// What a function's parameters can be, where all its calls are in sight.
//
// Each caller gets one quick pass, which stands for all its paths, and the arguments of each call that the
// pass reaches become a context. So the contexts hold every real call, and perhaps more.
#include "analysis/confirm/callers.h"

#include "analysis/domain/state/value.h"
#include "analysis/engine/solve.h"

typedef struct Watch {
    const FlowTask *task;
    Atom name;
    Contexts contexts;
    Arena *arena;
} Watch;

static bool covers(const Range *outer, const Range *inner, uint32_t parameters) {
    for (uint32_t i = 0; i < parameters; i++)
        if (!range_within(&inner[i], &outer[i]))
            return false;
    return true;
}

static void add_context(Contexts *contexts, Range *ranges, uint32_t parameters) {
    for (uint32_t i = 0; i < contexts->count; i++)
        if (covers(contexts->at[i], ranges, parameters))
            return;
    if (contexts->count == MAX_CONTEXTS) {
        const Range *last = contexts->at[--contexts->count];
        bool is_exact;
        for (uint32_t i = 0; i < parameters; i++)
            ranges[i] = range_join(&ranges[i], &last[i], &is_exact);
    }
    contexts->at[contexts->count++] = ranges;
}

// A pointer may stand for an error code, so only whether it is NULL is kept.
static Range range_passed(const State *state, const Argument *argument) {
    Range range = value_range(state, argument->value);
    if (!(argument->flags & IR_POINTER) || range_is(&range, 0))
        return range;
    bool may_be_null = range_meets(&range, 0, 0);
    range = range_any();
    if (!may_be_null)
        range_exclude(&range, 0, 0);
    return range;
}

static bool note_call(void *context, State *state, const Call *call) {
    Watch *watch = context;
    if (call->callee->name != watch->name)
        return false;
    uint32_t parameters = watch->task->function->parameters.count;
    Range *ranges = arena_alloc(watch->arena, (parameters + 1) * sizeof *ranges);
    for (uint32_t i = 0; i < parameters; i++)
        ranges[i] = i < call->fixed && i < call->count ? range_passed(state, &call->args[i]) : range_any();
    add_context(&watch->contexts, ranges, parameters);
    return false;
}

Contexts callers_contexts(const FlowTask *task, Arena *arena) {
    const FlowWorld *world = &task->world;
    const IrUnit *unit = task->unit;
    Watch watch = {task, atom_of(ir_string(unit, unit->symbols[task->function->symbol].name)),
                   .arena = arena};
    const FlowTask *caller;
    for (uint32_t i = 0; (caller = world->caller(world->context, i)); i++) {
        watch.contexts.are_all = solve_watching_calls(caller, note_call, &watch);
        if (!watch.contexts.are_all)
            break;
    }
    return watch.contexts;
}

bool callers_restrict(State *entry, const Range *context, uint32_t parameters) {
    for (uint32_t i = 0; i < parameters; i++) {
        SymId id = entry->regs[i].sym;
        if (id >= SYM_FIRST && !range_intersect(&sym_at(entry, id)->range, &context[i]))
            return false;
    }
    return true;
}
