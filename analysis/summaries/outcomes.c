#include "analysis/summaries/outcomes.h"

#include "analysis/flow/collect.h"
#include "analysis/flow/heap.h"
#include "analysis/flow/join.h"
#include "analysis/flow/touch.h"

enum {
    MAX_WAITING = 16,
    MAX_OUTCOMES = 6,
    MAX_PLAIN_OUTCOMES = 3, // where no resource is at stake
    MAX_NUMBERS = 6,        // stores to one object that are listed one by one
    MAX_POINTERS = 8,
    MAX_GLOBALS = 8,
    MAX_OBJECTS = 6,
    SMALL_FUNCTION = 400, // instructions
};

typedef enum Sign {
    SIGN_NEGATIVE,
    SIGN_ZERO,
    SIGN_POSITIVE,
    SIGN_MIXED
} Sign;

static Sign sign_of_result(const Solver *solver, const State *state) {
    Range range = value_range(state, state->regs[0]);
    if (range_is(&range, 0))
        return SIGN_ZERO;
    if (range.high < 0)
        return SIGN_NEGATIVE;
    return range.low > 0 || (solver->returns_pointer && !range_meets(&range, 0, 0)) ? SIGN_POSITIVE
                                                                                    : SIGN_MIXED;
}

static bool is_plain_store(const State *state, const Cell *cell) {
    const Sym *value = sym_at(state, value_object(state, cell->value));
    bool is_count = !(cell->flags & CELL_POINTER) && value->origin &&
                    (cell->value.offset == 1 || cell->value.offset == -1);
    return cell->slot == SLOT_DATA && (cell->flags & CELL_WRITTEN) &&
           !(value->flags & (SYM_CARRIES | SYM_KILLED)) && !is_count;
}

static void drop_plain_stores(Solver *solver, State *state, SymId owner, bool with_pointers) {
    for (uint32_t i = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, i, owner);) {
        Cell cell = state->cells.at[i];
        if (!is_plain_store(state, &cell) || ((cell.flags & CELL_POINTER) && !with_pointers)) {
            i++;
            continue;
        }
        cell_remove(state, i);
        heap_hand_on(solver, state, cell.value);
    }
    heap_mark_blurred(state, (Region){value_of(owner), 0}, !with_pointers);
}

// A long list of stores costs every caller and says little, so it becomes "changes the object".
static bool simplify(Solver *solver, State *state) {
    uint32_t globals = 0;
    uint32_t objects = 0;
    bool any = false;
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        const Origin *origin = solver_origin(solver, sym->origin);
        uint32_t counts[2] = {0, 0};
        EACH_CELL(i, state, id)
            counts[!!(state->cells.at[i].flags & CELL_POINTER)] += is_plain_store(state, &state->cells.at[i]);
        if (!solver_is_input(solver, sym) || !(counts[0] + counts[1]))
            continue;
        bool is_global = origin->kind == PATH_GLOBAL;
        bool is_one_too_many = is_global ? ++globals > MAX_GLOBALS : origin->depth && ++objects > MAX_OBJECTS;
        bool with_pointers = counts[1] > (is_one_too_many ? 0 : MAX_POINTERS);
        if (!is_one_too_many && !with_pointers && counts[0] <= MAX_NUMBERS)
            continue;
        Reach what = with_pointers ? REACH_CHANGE : REACH_CHANGE_NUMBERS;
        if (is_one_too_many && is_global)
            solver->flags |= with_pointers ? CONTRACT_CHANGES_GLOBALS : CONTRACT_OPAQUE;
        else if (is_one_too_many)
            touch_roots(solver, origin_roots(&solver->origins, origin->parent, true), what);
        else
            touch_object(solver, sym, what, 0, 0);
        drop_plain_stores(solver, state, id, with_pointers);
        any = true;
    }
    return any;
}

static bool merge(Solver *solver, uint32_t index, State *state, Cost limit, Cost *cost) {
    State **entry = &solver->outcomes.at[index];
    Joined joined = join_states(solver, *entry, state, (JoinOptions){.limit = limit, .at_exit = true});
    *cost = joined.cost;
    if (!joined.state)
        return false;
    bool wanted = solver->wants_exact;
    join_accept(solver, joined.state);
    solver->wants_exact = wanted;
    state_drop(solver->pool, *entry);
    state_drop(solver->pool, state);
    *entry = joined.state;
    return true;
}

static void merge_down(Solver *solver, uint32_t target, Cost limit, bool across_signs) {
    States *outcomes = &solver->outcomes;
    Cost cost = COST_NONE;
    for (uint32_t from = outcomes->count; from-- > 1 && outcomes->count > target;) {
        State *state = outcomes->at[from];
        for (uint32_t into = from; into-- > 0;) {
            if ((across_signs ||
                 sign_of_result(solver, outcomes->at[into]) == sign_of_result(solver, state)) &&
                merge(solver, into, state, limit, &cost)) {
                for (uint32_t k = from; k + 1 < outcomes->count; k++)
                    outcomes->at[k] = outcomes->at[k + 1];
                outcomes->count--;
                break;
            }
        }
    }
}

static void merge_to(Solver *solver, uint32_t target) {
    static const struct {
        Cost limit;
        bool across_signs;
    } order[] = {{COST_ALIAS, false},
                 {COST_ADOPTION, false},
                 {COST_FACTS, true},
                 {COST_RESOURCE, false},
                 {COST_RESOURCE, true}};
    for (size_t i = 0; i < COUNT_OF(order) && solver->outcomes.count > target; i++) {
        uint32_t before = solver->outcomes.count;
        merge_down(solver, target, order[i].limit, order[i].across_signs);
        solver->is_coarse |=
            order[i].limit == COST_RESOURCE && solver->outcomes.count < before && solver->pass != PASS_QUICK;
        solver->wants_exact |= order[i].limit == COST_RESOURCE && solver->outcomes.count < before;
    }
}

// Whether a join has blurred something that the callers would want to know.
static bool is_blurred(const Solver *solver, const State *state) {
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        if ((sym->flags & SYM_OWED) && (sym->flags & (SYM_MERGED | SYM_LOOSE)))
            return true;
    }
    const Sym *result = sym_at(state, value_object(state, state->regs[0]));
    return (result->flags & SYM_MERGED) && (result->roots & ~solver->origins.deep_bits) &&
           (result->flags & SYM_POINTER) && solver->task->function->instrs.count < SMALL_FUNCTION;
}

void outcomes_add(Solver *solver, State *state) {
    solver->wants_exact |= is_blurred(solver, state);
    EACH_SYM(id, state)
        sym_at(state, id)->choice = NULL;
    if (simplify(solver, state)) {
        uint64_t *live = arena_alloc(solver->arena, solver->graph->words * sizeof *live);
        bit_set(live, 0);
        collect_state(solver, state, live, COLLECT_AT_EXIT);
    }
    Sign sign = sign_of_result(solver, state);
    Cost cost = COST_NONE;
    for (uint32_t i = 0; i < solver->outcomes.count; i++)
        if (sign_of_result(solver, solver->outcomes.at[i]) == sign &&
            merge(solver, i, state, COST_FACTS, &cost))
            return;
    VEC_PUSH(solver->outcomes, state);
    if (solver->outcomes.count > MAX_WAITING)
        merge_to(solver, MAX_WAITING / 2);
}

static bool inputs_tell_apart(const Solver *solver, const State *a, const State *b) {
    EACH_SYM(id, a) {
        const Sym *sym = sym_at(a, id);
        const Origin *origin = solver_origin(solver, sym->origin);
        SymId twin = origin->kind && origin->depth <= 1 ? sym_find(b, sym->origin) : 0;
        if (twin && !range_overlap(&sym->range, &sym_at(b, twin)->range))
            return true;
        if (sym->op == IR_SUB && sym_at(a, sym->a.sym)->origin && sym_at(a, sym->b.sym)->origin &&
            b->cells.count == 0)
            return true;
    }
    return false;
}

// The highest cost of joining any outcome with the first.
static Cost spread(Solver *solver, bool *is_told) {
    Cost highest = COST_NONE;
    const States *outcomes = &solver->outcomes;
    for (uint32_t i = 1; i < outcomes->count; i++) {
        Joined joined = join_states(solver, outcomes->at[0], outcomes->at[i],
                                    (JoinOptions){.limit = COST_ALIAS, .at_exit = true});
        if (!joined.state)
            return COST_RESOURCE;
        state_drop(solver->pool, joined.state);
        highest = joined.cost > highest ? joined.cost : highest;
        *is_told |= inputs_tell_apart(solver, outcomes->at[0], outcomes->at[i]);
    }
    return highest;
}

static bool has_resources(const State *state) {
    EACH_SYM(id, state)
        if (sym_at(state, id)->flags & SYM_CARRIES)
            return true;
    return false;
}

void outcomes_reduce(Solver *solver) {
    bool is_told = false;
    Cost cost = spread(solver, &is_told);
    bool is_small = solver->task->function->instrs.count < SMALL_FUNCTION;
    if (cost == COST_RESOURCE) {
        solver->wants_exact = true;
        merge_to(solver, MAX_OUTCOMES);
        return;
    }
    // A NULL that stands in for a resource joins at no cost, but the result may still tell the two apart.
    for (uint32_t i = 0; i < solver->outcomes.count; i++)
        is_told |= has_resources(solver->outcomes.at[i]);
    merge_to(solver, cost == COST_ALIAS || (is_told && is_small) ? MAX_PLAIN_OUTCOMES : 1);
}
