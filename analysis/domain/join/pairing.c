// Finds which symbols and cells of two states stand in the same place, for one join.
//
// The cells of a pair are merged like two sorted lists. A cell that one side lacks is paired with what the
// place holds there by default.
#include "analysis/domain/join/pairing.h"

#include "analysis/domain/memory/heap.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"

static uint32_t *last_pair(const Join *join, int side, SymId id) {
    JoinSpace *space = join->space;
    while (space->last[side].count <= id)
        VEC_PUSH(space->last[side], 0);
    return &space->last[side].at[id];
}

const Pair *pairing_first(const Join *join, int side, SymId id) {
    const Pair *found = NULL;
    for (uint32_t at = *last_pair(join, side, id); at; at = join->space->pairs.at[at - 1].next[side]) {
        const Pair *pair = &join->space->pairs.at[at - 1];
        if (!pair->is_inside && !pair->shift[0] && !pair->shift[1])
            found = pair;
    }
    return found;
}

SymId pairing_input(Join *join, int side, AccessPathId access_path) {
    JoinSpace *space = join->space;
    if (access_path < space->by_access_path[side].count && space->by_access_path[side].at[access_path])
        return space->by_access_path[side].at[access_path];
    SymId id = sym_add_access_path(join->side[side], &join->domain->access_paths, access_path);
    while (space->by_access_path[side].count <= access_path)
        VEC_PUSH(space->by_access_path[side], 0);
    return space->by_access_path[side].at[access_path] = id;
}

bool pairing_is_void(const Join *join, int side, SymId id) {
    const Sym *sym = sym_at(join->side[side], id);
    if (sym_is_nothing(sym))
        return true;
    const JoinSpace *space = join->space;
    for (AccessPathId above = domain_path_of(join->domain, sym)->parent; above;
         above = domain_path(join->domain, above)->parent)
        if (above < space->by_access_path[side].count && space->by_access_path[side].at[above] &&
            sym_is_nothing(sym_at(join->side[side], space->by_access_path[side].at[above])))
            return true;
    return false;
}

static int32_t offset_between(int32_t from, int32_t to) {
    return (int32_t)((uint32_t)to - (uint32_t)from);
}

static bool only_shares_an_object(const Join *join, Value a, Value b) {
    const Sym *left = sym_at(join->side[0], a.sym);
    const Sym *right = sym_at(join->side[1], b.sym);
    if (a.sym == SYM_CONSTANT || b.sym == SYM_CONSTANT)
        return false;
    if ((left->op == OP_INSIDE) != (right->op == OP_INSIDE))
        return true;
    return left->op != OP_INSIDE && a.offset != b.offset && (left->flags & right->flags & SYM_POINTER);
}

static Value named(Join *join, int side, Value value) {
    return value.sym == SYM_UNKNOWN ? value_of(sym_new(join->side[side], KIND_VALUE, 0)) : value;
}

Value pairing_values(Join *join, Value a, Value b) {
    if (a.sym < SYM_FIRST && a.sym == b.sym && (a.offset == b.offset || a.sym == SYM_UNKNOWN))
        return a;
    a = named(join, 0, a);
    b = named(join, 1, b);
    bool by_second = a.sym == SYM_CONSTANT && b.sym != SYM_CONSTANT;
    int32_t base = by_second ? b.offset : a.offset;
    if (a.sym == SYM_CONSTANT && b.sym == SYM_CONSTANT)
        base = 0;
    Pair wanted = {.side = {a.sym, b.sym},
                   .shift = {offset_between(base, a.offset), offset_between(base, b.offset)},
                   .is_inside = only_shares_an_object(join, a, b)};
    JoinSpace *space = join->space;
    for (uint32_t at = *last_pair(join, by_second, wanted.side[by_second]); at;
         at = space->pairs.at[at - 1].next[by_second]) {
        const Pair *pair = &space->pairs.at[at - 1];
        if (pair->side[0] == a.sym && pair->side[1] == b.sym && pair->shift[0] == wanted.shift[0] &&
            pair->shift[1] == wanted.shift[1])
            return (Value){SYM_FIRST + at - 1, base};
    }
    for (int side = 0; side < 2; side++) {
        if (wanted.side[side] == SYM_CONSTANT && wanted.side[!side] != SYM_CONSTANT)
            continue;
        uint32_t *last = last_pair(join, side, wanted.side[side]);
        wanted.next[side] = *last;
        *last = space->pairs.count + 1;
    }
    VEC_PUSH(space->pairs, wanted);
    return (Value){sym_new(join->out, KIND_VALUE, 0), base};
}

static Value pair_one_sided(Join *join, int side, Value own, Value other) {
    return side ? pairing_values(join, other, own) : pairing_values(join, own, other);
}

static void emit(Join *join, Cell cell, Value value) {
    cell.value = value;
    VEC_PUSH(join->out->cells, cell);
}

// A list that gains a node on each iteration is followed no further than its head.
static bool would_grow(const Join *join, const Pair *owner, Value old, Value next) {
    if (!join->options.widen || next.sym < SYM_FIRST)
        return false;
    const Sym *before = sym_at(join->side[0], old.sym);
    const Sym *after = sym_at(join->side[1], next.sym);
    const Event *born = sym_at(join->side[1], owner->side[1])->born;
    if (before->kind != KIND_VALUE || before->access_path || after->access_path ||
        (before->flags & SYM_CARRIES))
        return false;
    // Against a value that is not known, a cycle would be unrolled by one more node on each iteration.
    if (pairing_first(join, 1, next.sym))
        return join->options.cut && old.sym == SYM_UNKNOWN;
    return join->options.cut || (born && after->born && born->place.instr == after->born->place.instr);
}

// A cycle on one side must not be followed for ever against what the other side leaves open.
static bool would_circle(const Join *join, const Pair *owner, Value a, Value b) {
    if (join->space->pairs.count > MAX_PAIRS_PER_SYM * (join->own_syms[0] + join->own_syms[1]))
        return true;
    for (int side = 0; side < 2; side++)
        if (owner->side[!side] >= join->own_syms[!side] && (side ? a : b).sym == SYM_UNKNOWN &&
            *last_pair(join, side, (side ? b : a).sym) && (side ? b : a).sym >= SYM_FIRST)
            return true;
    return false;
}

static void join_data(Join *join, const Pair *owner, Cell cell, Value a, Value b) {
    if (would_circle(join, owner, a, b)) {
        for (int side = 0; side < 2; side++) {
            const Sym *sym = sym_at(join->side[side], value_object(join->side[side], side ? b : a));
            if ((side ? b : a).sym != SYM_UNKNOWN)
                pairing_forget(join, side, sym->flags & SYM_CARRIES ? COST_RESOURCE : COST_ALIAS);
            VEC_PUSH(join->space->released, sym->born);
        }
        emit(join, cell, VALUE_UNKNOWN);
        return;
    }
    if (!would_grow(join, owner, a, b)) {
        emit(join, cell, pairing_values(join, a, b));
        return;
    }
    const Sym *old = sym_at(join->side[0], a.sym);
    join->result.changed[0] |= a.sym == SYM_CONSTANT || !range_is_any(&old->range);
    pairing_forget(join, 1, COST_ALIAS);
    VEC_PUSH(join->space->released, sym_at(join->side[1], b.sym)->born);
    emit(join, cell, VALUE_UNKNOWN);
}

Value pairing_mirror(Join *join, int side, Value value) {
    const Sym *sym = sym_at(join->side[side], value.sym);
    if (value.sym < SYM_FIRST)
        return value;
    if (sym->access_path)
        return (Value){pairing_input(join, !side, sym->access_path), value.offset};
    const Pair *known = pairing_first(join, side, value.sym);
    if (known && known->side[!side] != SYM_CONSTANT)
        return (Value){known->side[!side], value.offset};
    return sym->kind == KIND_TYPESTATE || (sym->flags & (SYM_POINTER | SYM_CARRIES)) ? value_constant(0)
                                                                                     : VALUE_UNKNOWN;
}

static Value unwritten(Join *join, int side, Value at, bool is_pointer) {
    State *state = join->side[side];
    uint32_t count = state->syms.count;
    Value value = heap_unwritten(join->domain, state, at, is_pointer);
    AccessPathId access_path = sym_at(state, value.sym)->access_path;
    if (access_path && state->syms.count > count) {
        state->syms.count = count;
        value.sym = pairing_input(join, side, access_path);
    }
    return value;
}

static void join_lone_data(Join *join, const Pair *owner, int side, Cell cell) {
    const Sym *sym = sym_at(join->side[side], value_object(join->side[side], cell.value));
    bool carries = sym->flags & SYM_CARRIES;
    bool is_plain = cell.value.sym != SYM_CONSTANT && range_is_any(&sym->range) && !carries;
    const Sym *holder = sym_at(join->side[!side], owner->side[!side]);
    bool has_default = (holder->flags & SYM_FILLED) || domain_is_input(join->domain, holder);
    if (!carries && (!(cell.flags & CELL_WRITTEN) || !has_default) &&
        !(sym->access_path && (cell.flags & CELL_WRITTEN))) {
        join->result.changed[side] |= cell.value.sym != SYM_UNKNOWN;
        if (!is_plain)
            pairing_forget(join, side, COST_FACTS);
        if ((cell.flags & CELL_WRITTEN) && (sym_at(join->side[side], owner->side[side])->flags & SYM_FILLED))
            emit(join, cell, VALUE_UNKNOWN);
        return;
    }
    bool is_pointer = cell.flags & CELL_POINTER;
    Value at = {owner->side[!side], value_add_offsets(cell.offset, owner->shift[!side])};
    Value other = unwritten(join, !side, at, is_pointer);
    // "Its old value or a new one" need not name the old one, unless something is known of that.
    if (other.sym >= join->own_syms[!side] && sym_at(join->side[!side], other.sym)->access_path) {
        pairing_forget(join, !side, COST_FACTS);
        other = VALUE_UNKNOWN;
    }
    join_data(join, owner, cell, side ? other : cell.value, side ? cell.value : other);
}

static void join_lone_range(Join *join, int side, Cell cell) {
    if (cell.kind == CELL_ZERO) {
        cell.kind = CELL_HAVOC;
        pairing_forget(join, side, COST_FACTS);
    }
    join->result.changed[!side] = true;
    join->result.differences++;
    pairing_charge(join, COST_FACTS);
    emit(join, cell, cell.value);
}

static void join_lone_named(Join *join, const Pair *owner, int side, Cell cell) {
    State *other = join->side[!side];
    SymId absent = sym_new(other, cell_kind_is_typestate(cell.kind) ? KIND_TYPESTATE : KIND_VALUE, 0);
    if (cell_kind_is_typestate(cell.kind) && !typestate_is_callers(join->domain, other, owner->side[!side]))
        sym_at(other, absent)->typestate =
            typestate_unknown(join->domain, domain_cell_kind_name(join->domain, cell.kind));
    emit(join, cell, pair_one_sided(join, side, cell.value, value_of(absent)));
}

static void join_lone_edge(Join *join, int side, Cell cell) {
    pairing_forget(join, side, cell.kind == CELL_REST ? COST_ALIAS : COST_RESOURCE);
    const Sym *member = sym_at(join->side[side], cell.value.sym);
    VEC_PUSH(join->space->released, member->born);
    if (cell.kind != CELL_DEPENDS && cell.kind != CELL_REST && domain_is_input(join->domain, member))
        VEC_PUSH(join->space->kept, member->access_path);
}

static void join_lone(Join *join, const Pair *owner, int side, Cell cell, bool other_is_void) {
    if (other_is_void && side && cell.kind == CELL_DATA)
        join_data(join, owner, cell, pairing_mirror(join, side, cell.value), cell.value);
    else if (other_is_void)
        emit(join, cell, pair_one_sided(join, side, cell.value, pairing_mirror(join, side, cell.value)));
    else if (cell.kind == CELL_DATA)
        join_lone_data(join, owner, side, cell);
    else if (cell_kind_is_range(cell.kind))
        join_lone_range(join, side, cell);
    else if (cell_kind_is_named(cell.kind))
        join_lone_named(join, owner, side, cell);
    else
        join_lone_edge(join, side, cell);
}

static void join_both(Join *join, const Pair *owner, Cell cell, Cell *sides[2]) {
    Value a = sides[0]->value;
    Value b = sides[1]->value;
    cell.flags = sides[0]->flags | sides[1]->flags;
    if (!cell_kind_is_range(cell.kind)) {
        if (!(sym_at(join->side[0], a.sym)->flags & SYM_CARRIES))
            cell.instr = sides[1]->instr;
        join_data(join, owner, cell, a, b);
        return;
    }
    bool takes_first = (a.offset < b.offset) == (cell.kind == CELL_ZERO);
    if (a.offset != b.offset)
        pairing_forget(join, takes_first, COST_FACTS);
    emit(join, cell, takes_first ? a : b);
}

static Cell *next_cell(const Join *join, const Pair *pair, int side, uint32_t index, Cell *key) {
    State *state = join->side[side];
    if (pair->side[side] < SYM_FIRST || !cell_belongs(state, index, pair->side[side]))
        return NULL;
    *key = state->cells.at[index];
    if (key->kind == CELL_DATA || cell_kind_is_named(key->kind))
        key->offset = offset_between(pair->shift[side], key->offset);
    return &state->cells.at[index];
}

static int order(const Cell *a, const Cell *b) {
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

// A zero range that became a havoc may be out of order, or there twice.
static void tidy(State *out, uint32_t first) {
    for (uint32_t i = first + 1; i < out->cells.count; i++) {
        Cell cell = out->cells.at[i];
        uint32_t at = i;
        for (; at > first && order(&out->cells.at[at - 1], &cell) > 0; at--)
            out->cells.at[at] = out->cells.at[at - 1];
        out->cells.at[at] = cell;
        if (at > first && !order(&out->cells.at[at - 1], &cell)) {
            cell_remove(out, out->cells.at[at - 1].value.offset < cell.value.offset ? at - 1 : at);
            i--;
        }
    }
}

void pairing_drop_cells(Join *join, const Pair *pair) {
    for (int side = 0; side < 2; side++)
        if (pair->side[side] < join->own_syms[side] &&
            join->space->first_cell[side].at[pair->side[side]] != UINT32_MAX &&
            !sym_at(join->side[side], pair->side[side])->access_path)
            pairing_forget(join, side, COST_FACTS);
}

void pairing_cells(Join *join, uint32_t index) {
    const Pair pair = join->space->pairs.at[index];
    uint32_t at[2];
    bool is_void[2];
    for (int side = 0; side < 2; side++)
        at[side] = pair.side[side] < join->own_syms[side] ? join->space->first_cell[side].at[pair.side[side]]
                                                          : UINT32_MAX;
    if (at[0] == UINT32_MAX && at[1] == UINT32_MAX)
        return;
    for (int side = 0; side < 2; side++)
        is_void[side] = pair.side[side] == SYM_CONSTANT || pairing_is_void(join, side, pair.side[side]);
    uint32_t first = join->out->cells.count;
    for (;;) {
        Cell keys[2];
        Cell *cells[2] = {next_cell(join, &pair, 0, at[0], &keys[0]),
                          next_cell(join, &pair, 1, at[1], &keys[1])};
        if (!cells[0] && !cells[1])
            break;
        int ahead = cells[0] && cells[1] ? order(&keys[0], &keys[1]) : (cells[0] ? -1 : 1);
        int side = ahead > 0;
        Cell cell = keys[side];
        cell.owner = SYM_FIRST + index;
        if (ahead)
            join_lone(join, &pair, side, cell, is_void[!side]);
        else
            join_both(join, &pair, cell, cells);
        at[0] += ahead <= 0;
        at[1] += ahead >= 0;
    }
    tidy(join->out, first);
}
