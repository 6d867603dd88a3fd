// Joins two states into one that holds for the paths of both, and says what that costs.
//
// Both are walked in step from their registers and inputs. Each pair of symbols that is met in the same place
// becomes one symbol of the result. A symbol that is met with two partners has lost an alias.
//
// The laws, which tests/unit/test_join.c holds it to: the join is idempotent and commutes in its claims, it
// claims only what both sides do, and widening comes to rest. The walk ends because each pair is made once,
// and their number is limited.
#include "analysis/domain/join/join.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/domain/context/trace.h"
#include "analysis/domain/join/collect.h"
#include "analysis/domain/join/join_sym.h"
#include "analysis/domain/join/pairing.h"
#include "analysis/domain/memory/expression.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/invariant.h"
#include "analysis/domain/state/value.h"

void join_space_free(struct JoinSpace *space) {
    if (!space)
        return;
    free(space->pairs.at);
    free(space->released.at);
    free(space->sites.at);
    free(space->aliased.at);
    free(space->kept.at);
    for (int side = 0; side < 2; side++) {
        free(space->last[side].at);
        free(space->first_cell[side].at);
        free(space->by_access_path[side].at);
    }
    free(space);
}

static void start_side(Join *join, int side) {
    JoinSpace *space = join->space;
    const State *state = join->side[side];
    join->own_syms[side] = state->syms.count;
    VEC_RESERVE(space->last[side], state->syms.count);
    space->last[side].count = state->syms.count;
    memset(space->last[side].at, 0, state->syms.count * sizeof(uint32_t));
    VEC_RESERVE(space->first_cell[side], state->syms.count);
    memset(space->first_cell[side].at, UINT8_MAX, state->syms.count * sizeof(uint32_t));
    for (uint32_t i = state->cells.count; i-- > 0;)
        space->first_cell[side].at[state->cells.at[i].owner] = i;
    while (space->by_access_path[side].count < join->domain->access_paths.all.count)
        VEC_PUSH(space->by_access_path[side], 0);
    EACH_SYM(id, state)
        if (sym_at(state, id)->access_path)
            space->by_access_path[side].at[sym_at(state, id)->access_path] = id;
}

static void finish_side(Join *join, int side) {
    State *state = join->side[side];
    EACH_SYM(id, state)
        if (sym_at(state, id)->access_path < join->space->by_access_path[side].count)
            join->space->by_access_path[side].at[sym_at(state, id)->access_path] = 0;
    state->syms.count = join->own_syms[side];
}

static bool keeps_access_path(const Join *join, const Pair *pair) {
    AccessPathId access_path = sym_at(join->side[0], pair->side[0])->access_path;
    return access_path && access_path == sym_at(join->side[1], pair->side[1])->access_path && !pair->shift[1];
}

// Sets the operands of a pair of like expressions, or of a pair that points into an object.
static void pair_operands(Join *join, const Pair *pair, const Sym *sides, Sym *out) {
    out->op = OP_NONE;
    out->depth = 0;
    out->a = out->b = value_constant(0);
    if (sides[0].op == OP_NONE && sides[1].op == OP_NONE && !pair->is_inside)
        return;
    bool is_alike = sides[0].op == sides[1].op && sides[0].number == sides[1].number && !pair->shift[1] &&
                    !pair->is_inside && sides[0].a.offset == sides[1].a.offset &&
                    sides[0].b.offset == sides[1].b.offset && !sides[0].a.sym == !sides[1].a.sym &&
                    !sides[0].b.sym == !sides[1].b.sym;
    if (is_alike) {
        out->op = sides[0].op;
        out->depth = sides[0].depth > sides[1].depth ? sides[0].depth : sides[1].depth;
        out->a = pairing_values(join, sides[0].a, sides[1].a);
        out->b = pairing_values(join, sides[0].b, sides[1].b);
        return;
    }
    bool is_inside = pair->is_inside || sides[0].op == OP_INSIDE || sides[1].op == OP_INSIDE;
    for (int side = 0; side < 2; side++) {
        bool was_anywhere = sides[side].op == OP_INSIDE && sides[side].b.sym == SYM_UNKNOWN &&
                            !sides[side].number && !sides[side].a.offset;
        if (sides[side].op != OP_NONE ? !was_anywhere : is_inside)
            pairing_forget(join, side, COST_FACTS);
    }
    out->number = out->kind == KIND_STATIC ? out->number : 0;
    out->extent = 0;
    if (!is_inside)
        return;
    *out = (Sym){.range = out->range,
                 .flags = SYM_POINTER,
                 .inexact = INEXACT_VALUE,
                 .op = OP_INSIDE,
                 .depth = 1,
                 .b = VALUE_UNKNOWN};
    Value objects[2] = {value_of(value_object(join->side[0], value_of(pair->side[0]))),
                        value_of(value_object(join->side[1], value_of(pair->side[1])))};
    for (int side = 0; side < 2; side++)
        if (objects[side].sym == SYM_CONSTANT)
            objects[side] = pairing_mirror(join, !side, objects[!side]);
    out->a = pairing_values(join, objects[0], objects[1]);
}

static void read_side(Join *join, const Pair *pair, int side, Sym *copy, bool *is_void) {
    *copy = *sym_at(join->side[side], pair->side[side]);
    if (pair->side[side] == SYM_CONSTANT) {
        copy->range = range_of(pair->shift[side]);
        if (pair->shift[side] && (sym_at(join->side[!side], pair->side[!side])->flags & SYM_POINTER))
            copy->inexact |= INEXACT_OFFSET;
        *is_void = sym_is_nothing(copy);
        return;
    }
    *is_void = pairing_is_void(join, side, pair->side[side]);
    copy->range = range_shift(copy->range, pair->shift[side]);
    if (pair->shift[1] && !(copy->flags & SYM_POINTER) && sym_is_killed(copy) && pair->side[!side]) {
        copy->flags &= ~SYM_CARRIES;
        ownership_revive(&copy->ownership); // a counter that has moved on from what was killed
        copy->died = NULL;
    }
    if (pair->is_inside) {
        *copy =
            (Sym){.range = copy->range, .op = copy->op, .number = copy->number, .a = copy->a, .b = copy->b};
        if (copy->op != OP_INSIDE && !range_meets(&sym_at(join->side[side], pair->side[side])->range, 0, 0))
            range_exclude(&copy->range, 0, 0);
    } else if (copy->access_path && !keeps_access_path(join, pair)) {
        bool is_defaulted_handle =
            pair->side[!side] == SYM_CONSTANT && !pair->shift[side] &&
            !(domain_path_of(join->domain, copy)->flags & INPUT_NO_HANDLE); // 'fd < 0 ? 2 : fd'
        bool names_a_value = (copy->flags & SYM_POINTER) || !pair->shift[1] || is_defaulted_handle;
        copy->roots = names_a_value && copy->kind == KIND_VALUE ? domain_roots(join->domain, copy, false) : 0;
        if (copy->kind == KIND_STATIC && !(domain_path_of(join->domain, copy)->flags & INPUT_CONSTANT))
            copy->roots = domain_roots(join->domain, copy, false);
        ownership_forget_keeping(&copy->ownership);
        copy->flags &= ~SYM_CALLED;
        copy->inexact |= INEXACT_VALUE;
        copy->access_path = 0;
    }
}

static bool is_the_same(const Join *join, const Pair *pair) {
    const Sym *a = sym_at(join->side[0], pair->side[0]);
    return pair->side[0] && pair->side[1] && a->op == OP_NONE && !pair->shift[1] && !pair->is_inside &&
           !memcmp(a, sym_at(join->side[1], pair->side[1]), sizeof *a);
}

static void join_pair(Join *join, uint32_t index) {
    const Pair pair = join->space->pairs.at[index];
    if (is_the_same(join, &pair)) {
        *sym_at(join->out, SYM_FIRST + index) = *sym_at(join->side[0], pair.side[0]);
        pairing_cells(join, index);
        return;
    }
    Sym sides[2];
    bool is_void[2];
    read_side(join, &pair, 0, &sides[0], &is_void[0]);
    read_side(join, &pair, 1, &sides[1], &is_void[1]);
    for (int side = 0; side < 2; side++)
        if (is_void[side] && range_is_any(&sides[side].range))
            sides[side].range = sides[!side].range; // it lies behind a NULL pointer
    JoinedSym joined;
    join_sym(join->domain, sides, is_void, join->options, &joined);
    if (joined.releases) {
        VEC_PUSH(join->space->released, sides[0].born);
        VEC_PUSH(join->space->released, sides[1].born);
    }
    join->space->wants_exact |= joined.wants_exact;
    join->space->joins_calls |=
        !is_void[0] && !is_void[1] && ((sides[0].flags ^ sides[1].flags) & SYM_CALLED);
    join->result.differences += joined.differs;
    join->result.changed[0] |= joined.changed[0];
    join->result.changed[1] |= joined.changed[1];
    join->is_exact &= joined.is_exact;
    pairing_charge(join, joined.cost);
    pair_operands(join, &pair, sides, &joined.sym);

    *sym_at(join->out, SYM_FIRST + index) = joined.sym;
    const Sym *sym = &joined.sym;
    bool is_inexact = !sym->access_path && sym->kind == KIND_VALUE && sym->op != OP_INSIDE &&
                      !(sym->flags & SYM_CARRIES) &&
                      (pair.shift[1] || sym_at(join->side[0], pair.side[0])->access_path ||
                       sym_at(join->side[1], pair.side[1])->access_path || (sym->inexact & INEXACT_ALIASES));
    if (is_inexact)
        pairing_drop_cells(join, &pair);
    else if (!pair.is_inside)
        pairing_cells(join, index);
}

static Value partner(const Join *join, Value value) {
    const Pair *pair = value.sym >= SYM_FIRST ? pairing_first(join, 0, value.sym) : NULL;
    if (pair)
        return (Value){pair->side[1], value.offset};
    return value.sym == SYM_CONSTANT ? value : VALUE_UNKNOWN;
}

// An expression that no place holds is kept for what is known of it, if both sides have it.
static void pair_expression(Join *join, SymId id, int depth) {
    const Sym sym = *sym_at(join->side[0], id);
    if (id < SYM_FIRST || sym.op == OP_NONE || join->space->last[0].at[id] || depth > 4)
        return;
    pair_expression(join, sym.a.sym, depth + 1);
    pair_expression(join, sym.b.sym, depth + 1);
    SymId other =
        expression_find(join->side[1], sym.op, partner(join, sym.a), partner(join, sym.b), sym.number);
    if (other)
        pairing_values(join, value_of(id), value_of(other));
}

static bool has_a_twin(const Join *join, const Pair *pair, int side) {
    SymId id = pair->side[side];
    if (id < SYM_FIRST || pair->is_inside)
        return false;
    for (uint32_t at = join->space->last[side].at[id]; at; at = join->space->pairs.at[at - 1].next[side])
        if (&join->space->pairs.at[at - 1] != pair && !join->space->pairs.at[at - 1].is_inside)
            return true;
    return sym_at(join->side[side], id)->access_path && !keeps_access_path(join, pair);
}

static Cost alias_cost(const Join *join, const Sym *sym, SymId result) {
    bool has_states = cell_belongs(join->out, cell_seek(join->out, result, CELL_NAMED, INT32_MIN), result);
    bool is_at_stake =
        sym->kind != KIND_VALUE || sym_is_owned_or_killed(sym) || !sym->access_path || has_states;
    if ((sym->flags & SYM_CARRIES) && !sym_is_weakly_owned(sym) && !(sym->inexact & INEXACT_STATE) &&
        (join->domain->pass != PASS_QUICK || (is_at_stake && (sym->flags & SYM_NEAR_LOCALS))))
        return COST_RESOURCE;
    bool is_parameter = domain_path_of(join->domain, sym)->kind == PATH_PARAMETER;
    if (join->options.at_exit && !is_parameter && join->out->regs[0].sym != result)
        return COST_FACTS;
    return (sym->flags & SYM_POINTER) || (is_parameter && !join->options.at_exit) ? COST_ALIAS : COST_FACTS;
}

static void mark_aliased(Join *join, SymId id) {
    State *out = join->out;
    Sym *sym = sym_at(out, id);
    if (sym->access_path)
        VEC_PUSH(join->space->aliased, sym->access_path);
    sym->inexact |= INEXACT_ALIASES;
    ownership_weaken(&sym->ownership);
    if (sym->kind != KIND_VALUE)
        ownership_expose(&sym->ownership);
    if (sym_may_be_owned(sym) && join->options.widen)
        VEC_PUSH(join->space->released, sym->born);
    EACH_CELL(i, out, id) {
        Sym *content = sym_at(out, out->cells.at[i].value.sym);
        if (content->kind == KIND_TYPESTATE)
            typestate_forget(join->domain, out, out->cells.at[i].value.sym, false);
        else
            ownership_weaken(&content->ownership);
    }
}

static void count_lost_aliases(Join *join) {
    for (uint32_t i = 0; i < join->space->pairs.count; i++) {
        const Pair *pair = &join->space->pairs.at[i];
        for (int side = 0; side < 2; side++) {
            const Sym *sym = sym_at(join->side[side], pair->side[side]);
            if (!has_a_twin(join, pair, side))
                continue;
            if (sym->range.low == sym->range.high && !(sym->flags & SYM_CARRIES))
                continue; // a constant in all but name
            if (sym->access_path && !keeps_access_path(join, pair))
                VEC_PUSH(join->space->aliased, sym->access_path);
            pairing_forget(join, side, alias_cost(join, sym, SYM_FIRST + i));
            mark_aliased(join, SYM_FIRST + i);
        }
    }
}

static void count_unpaired(Join *join, int side) {
    for (SymId id = SYM_FIRST; id < join->own_syms[side]; id++) {
        const Sym *sym = sym_at(join->side[side], id);
        if (join->space->last[side].at[id])
            continue;
        if (sym->op != OP_NONE) {
            join->result.changed[side] = true;
            join->result.differences += !side || !join->result.differences;
            join->is_exact = false;
            pairing_charge(join, sym->flags & SYM_CARRIES ? COST_RESOURCE : COST_FACTS);
        }
        if (sym_may_be_owned(sym))
            VEC_PUSH(join->space->released, sym->born);
    }
}

static bool join_pending(Join *join, uint32_t *done, Cost limit) {
    for (; *done < join->space->pairs.count && join->result.cost <= limit; ++*done)
        join_pair(join, *done);
    return join->result.cost <= limit;
}

static bool walk_in_step(Join *join, Cost limit) {
    State *const *side = join->side;
    for (uint32_t reg = 0; reg < join->domain->pool->registers; reg++) {
        Value a = side[0]->regs[reg];
        Value b = side[1]->regs[reg];
        join->out->regs[reg] = a.sym == SYM_UNKNOWN && b.sym == SYM_UNKNOWN ? a : pairing_values(join, a, b);
    }
    for (int k = 0; k < 2; k++) {
        for (SymId id = SYM_FIRST; id < join->own_syms[k]; id++) {
            AccessPathId access_path = sym_at(side[k], id)->access_path;
            if (access_path)
                pairing_values(join, value_of(pairing_input(join, 0, access_path)),
                               value_of(pairing_input(join, 1, access_path)));
        }
    }
    uint32_t done = 0;
    if (!join_pending(join, &done, limit))
        return false;
    for (SymId id = SYM_FIRST; id < join->own_syms[0]; id++)
        pair_expression(join, id, 0);
    if (!join_pending(join, &done, limit))
        return false;
    count_unpaired(join, 0);
    count_unpaired(join, 1);
    count_lost_aliases(join);
    return true;
}

// Once a loop has lost count of what one place acquires, none of that is a certain leak.
static void weaken_uncounted(Join *join) {
    JoinSpace *space = join->space;
    uint32_t words = join->domain->task->function->instrs.count / 64 + 1;
    VEC_RESERVE(space->sites, words);
    memset(space->sites.at, 0, words * sizeof *space->sites.at);
    for (uint32_t i = 0; i < space->released.count; i++)
        if (space->released.at[i])
            bit_set(space->sites.at, space->released.at[i]->place.instr);
    EACH_SYM(id, join->out) {
        Sym *sym = sym_at(join->out, id);
        if (sym_may_be_owned(sym) && sym->born && bit_test(space->sites.at, sym->born->place.instr))
            ownership_weaken(&sym->ownership);
    }
}

static void join_the_rest(Join *join) {
    State *out = join->out;
    const State *a = join->side[0];
    const State *b = join->side[1];
    out->lost = a->lost;
    collect_add_lost(join->domain, out, b->lost);
    out->thread_argument = b->thread_argument ? a->thread_argument : NULL;
    out->trace = trace_common(a->trace, b->trace);
    out->last_work = a->last_work == b->last_work ? a->last_work : UINT32_MAX;
    out->havocked = a->havocked | b->havocked;
    out->iterations = a->iterations > b->iterations ? a->iterations : b->iterations;
    out->has_killed_input = a->has_killed_input || b->has_killed_input;
    out->has_resources = a->has_resources || b->has_resources;
    out->is_collected = true;
    out->collected_syms = out->syms.count;
    join->result.changed[0] |= out->havocked != a->havocked;
    if (join->options.widen && join->space->released.count)
        weaken_uncounted(join);
    EACH_SYM(id, out)
        if (sym_at(out, id)->op == OP_INSIDE)
            sym_at(out, value_object(out, value_of(id)))->flags |= SYM_INDEXED;
}

Joined join_states(Domain *domain, State *first, State *second, JoinOptions options) {
    if (!domain->join_space)
        domain->join_space = memory_zeroed(1, sizeof *domain->join_space);
    JoinSpace *space = domain->join_space;
    space->pairs.count = space->released.count = space->aliased.count = space->kept.count = 0;
    space->wants_exact = space->joins_calls = false;
    Join join = {.domain = domain,
                 .space = space,
                 .options = options,
                 .side = {first, second},
                 .out = state_new(domain->pool),
                 .is_exact = true};
    start_side(&join, 0);
    start_side(&join, 1);
    bool is_whole = walk_in_step(&join, options.limit);
    domain->steps += 2 + space->pairs.count;
    finish_side(&join, 0);
    finish_side(&join, 1);
    if (!is_whole || join.result.cost > options.limit) {
        state_drop(domain->pool, join.out);
        return (Joined){.cost = COST_TOO_HIGH};
    }
    join_the_rest(&join);
    invariant_assert(domain->pool, join.out);
    Joined result = join.result;
    result.state = join.out;
    result.is_widened = options.widen;
    result.is_lossless = result.cost < COST_RESOURCE && (!result.changed[0] || !result.changed[1] ||
                                                         (result.differences <= 1 && join.is_exact));
    return result;
}

void join_accept(Domain *domain, State *joined) {
    const JoinSpace *space = domain->join_space;
    for (uint32_t i = 0; i < space->released.count; i++)
        domain_mark_released(domain, space->released.at[i]);
    for (uint32_t i = 0; i < space->aliased.count; i++)
        domain_path(domain, space->aliased.at[i])->flags |= INPUT_ALIASED;
    for (uint32_t i = 0; i < space->kept.count; i++)
        modref_add(domain, (ModRefEntry){.kind = CLAUSE_KEEPS, .access_path = space->kept.at[i]});
    domain->precision.wants_exact |= space->wants_exact;
    domain->precision.has_joined_calls |= space->joins_calls;
    joined->is_pending = true;
}
