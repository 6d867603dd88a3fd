#include "analysis/flow/touch.h"

enum {
    MAX_TOUCHES = 2 * MANY_TOUCHES,
    MAX_USES = 64,
    MAX_USE_DEPTH = 2,
    MAX_ORDERED_USES = 10
};

static const Touch forms[REACH_COUNT] = {
    [REACH_USE] = {.kind = CLAUSE_USES, .flags = CLAUSE_MAYBE},
    [REACH_CHANGE] = {.kind = CLAUSE_CHANGES, .flags = CLAUSE_WHOLE},
    [REACH_CHANGE_NUMBERS] = {.kind = CLAUSE_CHANGES, .flags = CLAUSE_WHOLE | CLAUSE_NUMBERS},
    [REACH_KEEP] = {.kind = CLAUSE_KEEPS},
    [REACH_FORGET] = {.kind = CLAUSE_FORGETS},
    [REACH_KILL] = {.kind = CLAUSE_KILL, .flags = CLAUSE_MAYBE},
};

void touch_add(Solver *solver, Touch touch) {
    for (uint32_t i = 0; i < solver->touches.count; i++) {
        const Touch *old = &solver->touches.at[i];
        if (old->origin == touch.origin && old->kind == touch.kind && old->flags == touch.flags &&
            old->other == touch.other && old->offset == touch.offset && old->size == touch.size &&
            old->other_offset == touch.other_offset)
            return;
    }
    touch.witness = solver->witness;
    VEC_PUSH(solver->touches, touch);
}

void touch_roots(Solver *solver, Roots roots, Reach what) {
    roots &= ~solver->reached[what];
    solver->reached[what] |= roots;
    for (; roots; roots &= roots - 1) {
        int bit = __builtin_ctzll(roots);
        if (bit == ROOT_OTHER_GLOBALS) {
            solver->flags |= what == REACH_USE ? CONTRACT_READS_GLOBALS : CONTRACT_CHANGES_GLOBALS;
            continue;
        }
        RootBit root = solver->origins.bits[bit];
        OriginId top = solver_origin(solver, root.origin)->root;
        if (solver->touches.count >= MANY_TOUCHES && solver_origin(solver, top)->kind == PATH_GLOBAL) {
            solver->flags |= what == REACH_USE ? CONTRACT_READS_GLOBALS : CONTRACT_CHANGES_GLOBALS;
            continue;
        }
        if (solver->touches.count >= MANY_TOUCHES && top != root.origin)
            root = (RootBit){top, true};
        Touch touch = forms[what];
        touch.origin = root.deep ? origin_deep(&solver->origins, root.origin) : root.origin;
        touch_add(solver, touch);
    }
}

void touch_object(Solver *solver, const Sym *object, Reach what, int32_t offset, uint32_t size) {
    if (!solver_is_input(solver, object) ||
        solver->touches.count >=
            (solver_origin(solver, object->origin)->kind == PATH_PARAMETER ? MAX_TOUCHES : MANY_TOUCHES)) {
        touch_roots(solver, solver_roots(solver, object, false), what);
        return;
    }
    Touch touch = forms[what];
    touch.origin = object->origin;
    touch.offset = offset;
    touch.size = size;
    touch_add(solver, touch);
}

static bool is_above(const Solver *solver, OriginId above, OriginId origin) {
    while (origin && origin != above)
        origin = solver_origin(solver, origin)->parent;
    return origin != 0;
}

// What can tell a caller that its dead pointer is not used: an argument, or a flag beside the pointer.
static bool can_guard(const Solver *solver, const Sym *sym, OriginId used) {
    if (!solver_is_input(solver, sym) || sym->kind != KIND_VALUE || range_is_any(&sym->range))
        return false;
    const Origin *origin = solver_origin(solver, sym->origin);
    const Origin *target = solver_origin(solver, used);
    bool both_global = solver_origin(solver, origin->root)->kind == PATH_GLOBAL &&
                       solver_origin(solver, target->root)->kind == PATH_GLOBAL;
    bool is_near =
        origin->kind == PATH_PARAMETER ||
        (target->depth && (origin->parent == target->parent || (both_global && origin->depth == 1)));
    return is_near && !is_above(solver, sym->origin, used);
}

static void weaken_guards(const State *state, Use *use) {
    for (uint32_t i = use->guard_count; i-- > 0;) {
        Guard *guard = &use->guards[i];
        SymId id = sym_find(state, guard->origin);
        bool exact = false;
        guard->range = id ? range_join(&guard->range, &sym_at(state, id)->range, &exact) : range_any();
        if (range_is_any(&guard->range))
            *guard = use->guards[--use->guard_count];
    }
}

// If a caller passes one object for both, the function uses it after it has killed it.
static void order_after_kills(Solver *solver, const State *state, OriginId used) {
    const Origin *origin = solver_origin(solver, used);
    if (origin->kind != PATH_PARAMETER || !solver_is_small(solver))
        return;
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        const Origin *killed = solver_origin(solver, sym->origin);
        if (sym_is_dead(sym) && !(sym->flags & SYM_QUIET) && solver_is_input(solver, sym) &&
            killed->depth <= 1 && killed->root != origin->root && solver->touches.count < MAX_ORDERED_USES &&
            !((killed->flags ^ origin->flags) & ORIGIN_POINTER))
            touch_add(solver, (Touch){.kind = CLAUSE_USES_AFTER, .origin = used, .other = sym->origin});
    }
}

void touch_use(Solver *solver, const State *state, OriginId used) {
    Origin *origin = solver_origin(solver, used);
    if (state->has_killed_input)
        order_after_kills(solver, state, used);
    if (origin->use) {
        weaken_guards(state, &solver->uses.at[origin->use - 1]);
        return;
    }
    if (origin->flags & ORIGIN_CONSTANT)
        return;
    if (origin->depth > MAX_USE_DEPTH || solver->uses.count >= MAX_USES) {
        if (origin->depth)
            touch_roots(solver, origin_roots(&solver->origins, origin->root, true), REACH_USE);
        else if (origin->kind == PATH_GLOBAL)
            solver->flags |= CONTRACT_READS_GLOBALS;
        if (solver_origin(solver, used)->kind != PATH_PARAMETER)
            return;
    }
    origin = solver_origin(solver, used);
    Use use = {.origin = used, .witness = solver->witness};
    for (SymId id = state->syms.count; origin->kind != PATH_GLOBAL && id-- > SYM_FIRST;)
        if (use.guard_count < MAX_GUARDS && can_guard(solver, sym_at(state, id), used))
            use.guards[use.guard_count++] = (Guard){sym_at(state, id)->origin, sym_at(state, id)->range};
    VEC_PUSH(solver->uses, use);
    origin->use = (uint16_t)solver->uses.count;
}
