#include "analysis/flow/heap.h"

#include "analysis/flow/element.h"
#include "analysis/flow/facts.h"
#include "analysis/flow/layout.h"
#include "analysis/flow/policy.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"

enum {
    MAX_COPIED = 48,
    TIES_PER_INSTR = 8
};

Region region_in_object(const State *state, Region region) {
    while (sym_at(state, region.at.sym)->op == OP_INSIDE) {
        const Sym *inside = sym_at(state, region.at.sym);
        region = (Region){inside->extent ? inside->a : value_of(inside->a.sym), inside->extent};
    }
    return region;
}

static bool is_in_range(const State *state, Value at, Slot slot) {
    for (uint32_t i = cell_seek(state, at.sym, slot, INT32_MIN); cell_belongs(state, i, at.sym); i++) {
        const Cell *cell = &state->cells.at[i];
        if (cell->slot != slot || cell->offset > at.offset)
            break;
        if (at.offset < cell->value.offset)
            return true;
    }
    return false;
}

bool heap_is_zeroed(const State *state, Value at) {
    return is_in_range(state, at, SLOT_ZERO) && !is_in_range(state, at, SLOT_BLUR) &&
           !is_in_range(state, at, SLOT_BLUR_NUMBERS);
}

static Value constant_in_global(State *state, const Origin *global, Value at) {
    const FlowWorld *world = &global->home->world;
    FlowConstant constant = world->constant(world->context, global->symbol, at.offset);
    if (constant.kind == FLOW_VARIES)
        return VALUE_UNKNOWN;
    if (constant.kind == FLOW_INTEGER)
        return value_constant(constant.integer);
    if (constant.kind == FLOW_FUNCTION) {
        SymId function = sym_new(state, KIND_FUNCTION, 0);
        sym_at(state, function)->function = constant.function;
        return value_of(function);
    }
    SymId id = facts_find(state, OP_FIXED, at, value_constant(0), 0);
    id = id ? id : facts_make(state, OP_FIXED, at, value_constant(0), 0);
    sym_at(state, id)->kind = KIND_STATIC;
    return value_of(id);
}

bool heap_is_global_blurred(const State *state, const Origin *global, bool is_pointer) {
    uint8_t by = global->flags & ORIGIN_PRIVATE ? BLURRED_STATIC : BLURRED_EXTERN;
    return !(global->flags & ORIGIN_CONSTANT) && (state->blurred & (by | (is_pointer ? 0 : BLURRED_NUMBERS)));
}

// A handle whose state is followed is no mere number.
static Value handle_in(const Solver *solver, const State *state, Value at) {
    OriginId owner = sym_at(state, at.sym)->origin;
    OriginId origin = owner ? origin_find_load(&solver->origins, owner, at.offset) : 0;
    SymId id = origin ? sym_find(state, origin) : 0;
    return id && cell_belongs(state, cell_seek(state, id, SLOT_NAMED, INT32_MIN), id) ? value_of(id)
                                                                                      : VALUE_UNKNOWN;
}

Value heap_unwritten(Solver *solver, State *state, Value at, bool is_pointer) {
    const Origin *origin = solver_origin(solver, sym_at(state, at.sym)->origin);
    if (origin->kind == PATH_GLOBAL && origin->symbol) {
        Value constant = constant_in_global(state, origin, at);
        if (constant.sym != SYM_UNKNOWN)
            return constant;
    }
    const Sym *owner = sym_at(state, at.sym);
    if (owner->flags & SYM_FILLED) {
        if (is_in_range(state, at, SLOT_BLUR))
            return VALUE_UNKNOWN;
        if (!is_pointer && is_in_range(state, at, SLOT_BLUR_NUMBERS))
            return handle_in(solver, state, at);
        if (is_in_range(state, at, SLOT_ZERO))
            return value_constant(0);
    }
    if (owner->op == OP_INSIDE)
        return element_input(solver, state, at, is_pointer);
    if (!solver_is_input(solver, owner) ||
        (origin->kind == PATH_GLOBAL && heap_is_global_blurred(state, origin, is_pointer)))
        return VALUE_UNKNOWN;
    OriginId loaded = origin_load(&solver->origins, owner->origin, at.offset, is_pointer);
    return loaded ? value_of(sym_of_origin(state, &solver->origins, loaded)) : VALUE_UNKNOWN;
}

static SymId new_content(Solver *solver, State *state, SymId object, bool is_pointer) {
    const Sym *owner = sym_at(state, object);
    Roots roots = 0;
    if (!(solver_origin(solver, owner->origin)->flags & ORIGIN_CONSTANT))
        roots = solver_roots(solver, owner, true);
    uint8_t inexact = owner->inexact & INEXACT_VALUE;
    SymId id = sym_new(state, KIND_VALUE, is_pointer ? SYM_POINTER : 0);
    sym_at(state, id)->inexact = inexact;
    sym_at(state, id)->roots = roots;
    return id;
}

// Whatever happens to the member may happen to any of the contents, so none of them is a certain leak.
static void stand_for(Solver *solver, State *state, SymId member, SymId content) {
    Sym *sym = sym_at(state, member);
    Sym *other = sym_at(state, content);
    if (content < SYM_FIRST || ((sym->flags ^ other->flags) & SYM_POINTER))
        return;
    if (other->kind != KIND_STATIC)
        sym->roots |= solver_roots(solver, other, false);
    if (other->origin || other->kind == KIND_FRESH || sym_is_killed(other))
        sym->inexact |= INEXACT_VALUE;
    if (!sym_may_be_owned(other))
        return;
    ownership_weaken(&other->ownership);
    if (!sym->born)
        sym->born = other->born;
    else if (sym->born->place.instr != other->born->place.instr)
        solver_release_site(solver, other->born);
}

static SymId new_member(Solver *solver, State *state, Region region, bool is_pointer) {
    SymId id = new_content(solver, state, region.at.sym, is_pointer);
    EACH_CELL(i, state, region.at.sym) {
        Cell cell = state->cells.at[i];
        if (cell.slot == SLOT_HELD || cell.slot == SLOT_OWNED ||
            (cell.slot == SLOT_DATA && region_has(region, cell.offset)))
            stand_for(solver, state, id, value_object(state, cell.value));
    }
    return id;
}

Value heap_member(Solver *solver, State *state, SymId object, bool is_pointer) {
    return value_of(new_member(solver, state, (Region){value_of(object), 0}, is_pointer));
}

static bool has_bag(const State *state, SymId object) {
    uint32_t index = cell_seek(state, object, SLOT_HELD, INT32_MIN);
    return cell_belongs(state, index, object) && state->cells.at[index].slot == SLOT_HELD;
}

Value heap_load(Solver *solver, State *state, Value at, bool is_pointer) {
    if (at.sym < SYM_FIRST)
        return VALUE_UNKNOWN;
    const Cell *cell = cell_find(state, at.sym, SLOT_DATA, at.offset);
    Value value = cell ? cell->value : heap_unwritten(solver, state, at, is_pointer);
    // An element is remembered, so that it outlasts stores to the others.
    if (!cell && value.sym >= SYM_FIRST && sym_at(state, at.sym)->op == OP_INSIDE)
        cell_put(state, at.sym, SLOT_DATA, at.offset, value)->flags = is_pointer ? CELL_POINTER : 0;
    if (value.sym != SYM_UNKNOWN)
        return value;
    uint16_t flags = (cell ? cell->flags : 0) | (is_pointer ? CELL_POINTER : 0);
    if (sym_at(state, at.sym)->op == OP_INSIDE)
        value.sym = new_member(solver, state, region_in_object(state, (Region){at, 0}), is_pointer);
    else if (!cell && has_bag(state, at.sym))
        value.sym = new_member(solver, state, (Region){at, 1}, is_pointer);
    else
        value.sym = new_content(solver, state, at.sym, is_pointer);
    cell_put(state, at.sym, SLOT_DATA, at.offset, value)->flags = flags;
    return value;
}

void heap_tie(Solver *solver, State *state, SymId owner, Slot slot, Value value) {
    if (owner < SYM_FIRST || value.sym < SYM_FIRST)
        return;
    EACH_CELL(i, state, owner)
        if (state->cells.at[i].slot == slot && state->cells.at[i].value.sym == value.sym)
            return;
    // The key is the place, so that a loop adds no more than a few.
    int32_t key = (int32_t)(solver->place.instr * TIES_PER_INSTR + solver->witness.clause % TIES_PER_INSTR);
    const Cell *old = cell_find(state, owner, slot, key);
    if (old && sym_may_be_owned(sym_at(state, old->value.sym)))
        ownership_weaken(&sym_at(state, old->value.sym)->ownership);
    else if (old && solver_is_input(solver, sym_at(state, old->value.sym)) && slot != SLOT_NEEDS)
        heap_hand_on(solver, state, old->value);
    Cell *cell = cell_put(state, owner, slot, key, value);
    cell->flags = CELL_POINTER;
    cell->instr = solver->place.instr;
    if (slot == SLOT_NEEDS)
        sym_at(state, owner)->flags |= SYM_TIED;
}

// A store that may or may not have hit this cell. What it held is no longer a certain leak.
static void shake_cell(Solver *solver, State *state, uint32_t index) {
    Cell cell = state->cells.at[index];
    SymId object = value_object(state, cell.value);
    Sym *old = sym_at(state, object);
    state->cells.at[index].value = VALUE_UNKNOWN;
    if (sym_may_be_owned(old)) {
        ownership_weaken(&old->ownership);
        heap_loosen_contents(solver, state, object);
        solver_release_site(solver, old->born);
    } else if ((cell.flags & CELL_WRITTEN) && (cell.flags & CELL_POINTER) && solver_is_input(solver, old)) {
        heap_hand_on(solver, state, cell.value);
    }
}

static bool may_coincide(const State *state, Value a, Value b) {
    const Sym *left = sym_at(state, a.sym);
    const Sym *right = sym_at(state, b.sym);
    int64_t size = left->op == OP_INSIDE ? left->number : 0;
    int64_t other_size = right->op == OP_INSIDE ? right->number : size;
    if (!size || size != other_size || left->b.sym < SYM_FIRST)
        return true;
    Value base = right->op == OP_INSIDE ? right->a : value_of(b.sym);
    int64_t distance = (int64_t)base.offset + b.offset - left->a.offset - a.offset;
    if (base.sym != left->a.sym)
        return true;
    if (distance % size)
        return false;
    Range index = sym_at(state, left->b.sym)->range;
    return right->op == OP_INSIDE ||
           range_meets(&index, (int32_t)(distance / size), (int32_t)(distance / size));
}

// Other names for a place in the same object may be this very place.
static void shake_same_object(Solver *solver, State *state, Value at, bool is_pointer) {
    SymId object = value_object(state, at);
    bool is_inside = object != at.sym;
    Region region = region_in_object(state, (Region){at, 1});
    for (uint32_t i = 0; i < state->cells.count; i++) {
        Cell cell = state->cells.at[i];
        Value place = {cell.owner, cell.offset};
        if (cell.slot != SLOT_DATA || cell.owner == at.sym || value_object(state, place) != object ||
            is_pointer != !!(cell.flags & CELL_POINTER))
            continue;
        Region other = region_in_object(state, (Region){place, 1});
        if (region_start(other) < region_end(region) && region_start(region) < region_end(other) &&
            (is_inside ? may_coincide(state, at, place) : may_coincide(state, place, at)))
            shake_cell(solver, state, i);
    }
}

static void shake_aliases(Solver *solver, State *state, Value at) {
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        if (cell->slot == SLOT_DATA && cell->offset == at.offset && cell->owner != at.sym &&
            solver_is_aliased(solver, sym_at(state, cell->owner)))
            shake_cell(solver, state, i);
    }
}

static void shake_linked_locals(Solver *solver, State *state, Value at) {
    for (uint32_t i = 0; i < state->cells.count; i++)
        if (policy_unlinks_a_local(solver, state, at, &state->cells.at[i]))
            shake_cell(solver, state, i);
}

void heap_shake_links(Solver *solver, State *state, SymId node) {
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        if (cell->slot == SLOT_DATA && cell->value.sym == node && !sym_is_private(sym_at(state, cell->owner)))
            shake_cell(solver, state, i);
    }
}

static void unlink_node(Solver *solver, State *state, SymId node) {
    heap_shake_links(solver, state, node);
    const Origin origin = *solver_origin(solver, sym_at(state, node)->origin);
    if (origin.kind != PATH_LOAD)
        return;
    SymId head = sym_of_origin(state, &solver->origins, origin.parent);
    if (!cell_find(state, head, SLOT_DATA, origin.offset))
        cell_put(state, head, SLOT_DATA, origin.offset, VALUE_UNKNOWN)->flags = CELL_WRITTEN | CELL_POINTER;
}

static void unlink_nodes(Solver *solver, State *state, Value at, Value value) {
    if (solver_origin(solver, sym_at(state, at.sym)->origin)->kind == PATH_PARAMETER)
        return;
    for (SymId node = state->syms.count; node-- > SYM_FIRST;)
        if (policy_unlinks_a_node(solver, state, at, value, node))
            unlink_node(solver, state, node);
}

static void add_range(State *state, Region region, Slot slot) {
    sym_at(state, region.at.sym)->flags |= SYM_FILLED;
    const Cell *old = cell_find(state, region.at.sym, slot, region_start(region));
    if (!old || old->value.offset < region_end(region))
        cell_put(state, region.at.sym, slot, region_start(region), value_constant(region_end(region)));
}

// A small helper that puts its argument into an array: the caller follows it from there.
static bool is_held_for_caller(const Solver *solver, const State *state, SymId array, Value value) {
    const Sym *owner = sym_at(state, array);
    const Origin *origin = solver_origin(solver, sym_at(state, value.sym)->origin);
    return origin->kind == PATH_PARAMETER && !(origin->flags & ORIGIN_NAMED) && !value.offset &&
           solver_is_small(solver) && !solver->graph->has_loops &&
           (solver_is_input(solver, owner) || sym_may_be_owned(owner));
}

static void store_inside(Solver *solver, State *state, Value at, Value value, bool is_pointer) {
    Region region = region_in_object(state, (Region){at, 0});
    SymId object = region.at.sym;
    SymId stored = value_object(state, value);
    Sym *sym = sym_at(state, stored);
    bool is_resource = sym_may_be_owned(sym) || sym_is_on_stack(sym);
    if (is_resource) {
        if (sym_may_be_owned(sym)) {
            ownership_weaken(&sym->ownership);
            heap_loosen_contents(solver, state, stored);
        }
        solver->wants_exact = true;
        heap_tie(solver, state, object, SLOT_HELD, value_of(stored));
        if (sym_at(state, object)->kind != KIND_LOCAL)
            solver_release_site(solver, sym->born); // the array may be handed on
    } else if (is_pointer && is_held_for_caller(solver, state, object, value)) {
        heap_tie(solver, state, object, SLOT_HELD, value);
    } else if (is_pointer || solver_origin(solver, sym->origin)->kind == PATH_PARAMETER) {
        heap_hand_on(solver, state, value);
    }
    const Sym *owner = sym_at(state, object);
    if (owner->origin || (owner->flags & SYM_FILLED))
        add_range(state, region, is_pointer ? SLOT_BLUR : SLOT_BLUR_NUMBERS);
    if (!sym_is_private(owner))
        touch_object(solver, owner, is_pointer ? REACH_CHANGE : REACH_CHANGE_NUMBERS, region.at.offset,
                     region.size);
}

static void note_overwritten(Solver *solver, State *state, Value old, Value value) {
    SymId object = value_object(state, old);
    if (sym_may_be_owned(sym_at(state, object)) && object != value.sym)
        sym_at(state, object)->died = story_event(solver, state, EVENT_OVERWRITTEN);
}

void heap_store(Solver *solver, State *state, Value at, Value value, bool is_pointer) {
    if (at.sym < SYM_FIRST) {
        heap_hand_on(solver, state, value);
        return;
    }
    SymId object = value_object(state, at);
    const Sym *owner = sym_at(state, object);
    bool is_followed = sym_is_private(owner) || solver_is_input(solver, owner);
    if (owner->flags & SYM_INDEXED)
        shake_same_object(solver, state, at, is_pointer);
    if (solver_is_aliased(solver, owner))
        shake_aliases(solver, state, at);
    if (!is_followed) {
        if (is_pointer && owner->kind == KIND_VALUE)
            shake_linked_locals(solver, state, at);
        touch_roots(solver, owner->roots, is_pointer ? REACH_CHANGE : REACH_CHANGE_NUMBERS);
        solver->wants_exact |= (owner->inexact & INEXACT_VALUE) && sym_may_be_owned(sym_at(state, value.sym));
        heap_hand_on(solver, state, value);
    }
    if (sym_is_weakly_owned(owner) && sym_may_be_owned(sym_at(state, value.sym)) && owner->born &&
        bit_test(solver->released, owner->born->place.instr)) {
        ownership_weaken(&sym_at(state, value.sym)->ownership);
        solver_release_site(solver, sym_at(state, value.sym)->born);
    }
    if (is_pointer && owner->kind == KIND_VALUE && object == at.sym)
        unlink_nodes(solver, state, at, value);
    if (object != at.sym)
        store_inside(solver, state, at, value, is_pointer);
    const Cell *old = cell_find(state, at.sym, SLOT_DATA, at.offset);
    if (old)
        note_overwritten(solver, state, old->value, value);
    OriginId owner_origin = sym_at(state, at.sym)->origin;
    solver->holds_locks |= value.offset == 1 && owner_origin &&
                           solver_origin(solver, sym_at(state, value.sym)->origin)->parent == owner_origin &&
                           !is_pointer;
    if (!is_pointer && policy_counts_down(state, old, value))
        solver_root(solver, sym_at(state, object))->is_counted = true;
    Cell *cell = cell_put(state, at.sym, SLOT_DATA, at.offset, value);
    cell->flags = CELL_WRITTEN | (is_pointer ? CELL_POINTER : 0);
    cell->instr = solver->place.instr;
}

// What the region held is overwritten, and so lost unless something else reaches it.
static void clear_region(Solver *solver, State *state, Region region) {
    SymId owner = region.at.sym;
    for (uint32_t i = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, i, owner);) {
        Cell cell = state->cells.at[i];
        bool is_covered = region_has(region, cell.offset) || cell.offset == region_start(region);
        if (slot_is_range(cell.slot))
            is_covered &= cell.value.offset <= region_end(region);
        if (is_covered && slot_is_stance(cell.slot))
            stance_forget(solver, state, cell.value.sym, false);
        if (!is_covered || slot_is_tie(cell.slot) ||
            (slot_is_named(cell.slot) && sym_at(state, owner)->origin &&
             sym_at(state, owner)->kind != KIND_LOCAL)) {
            i++;
            continue;
        }
        note_overwritten(solver, state, cell.value, VALUE_UNKNOWN);
        cell_remove(state, i);
    }
}

static bool is_followed_exactly(const Solver *solver, const State *state, Value at) {
    const Sym *owner = sym_at(state, at.sym);
    return at.sym >= SYM_FIRST && owner->op != OP_INSIDE && !(owner->flags & SYM_INDEXED) &&
           !solver_is_aliased(solver, owner) && (sym_is_private(owner) || solver_is_input(solver, owner));
}

void heap_zero(Solver *solver, State *state, Region region) {
    if (!region.size || !is_followed_exactly(solver, state, region.at))
        heap_blur(solver, state, region, false);
    if (region.at.sym < SYM_FIRST || sym_at(state, region.at.sym)->op == OP_INSIDE)
        return;
    if (solver_is_input(solver, sym_at(state, region.at.sym)))
        touch_object(solver, sym_at(state, region.at.sym), REACH_CHANGE, region.at.offset, region.size);
    clear_region(solver, state, region);
    add_range(state, region, SLOT_ZERO);
}

static uint32_t list_copied(Solver *solver, State *state, Region from, IrTypeId type, Cell *cells) {
    Scalar scalars[MAX_COPIED / 2];
    uint32_t listed = layout_scalars(solver->unit, type, scalars, COUNT_OF(scalars));
    bool is_one_pointer = !listed && from.size == layout_pointer_size(solver->unit); // moved through void *
    if (is_one_pointer)
        scalars[listed++] = (Scalar){0, true};
    uint32_t count = 0;
    for (uint32_t i = 0; i < listed; i++) {
        Value at = value_plus(from.at, scalars[i].offset);
        if (region_has(from, at.offset) && !cell_find(state, at.sym, SLOT_DATA, at.offset))
            cells[count++] =
                (Cell){.flags = scalars[i].is_pointer ? CELL_POINTER : 0,
                       .offset = at.offset,
                       .value = scalars[i].is_pointer ? heap_load(solver, state, at, true)
                                                      : heap_unwritten(solver, state, at, false)};
    }
    bool is_whole = listed && listed < COUNT_OF(scalars);
    EACH_CELL(i, state, from.at.sym) {
        Cell cell = state->cells.at[i];
        if ((cell.slot != SLOT_DATA && !slot_is_named(cell.slot)) || !region_has(from, cell.offset))
            is_whole &= cell.slot != SLOT_HELD;
        else if (count < MAX_COPIED)
            cells[count++] = cell;
        else
            is_whole = false;
    }
    const IrType *known = ir_type(solver->unit, type);
    bool holds_numbers = known->kind == IR_TYPE_INTEGER && known->size < 4;
    const Sym *source = sym_at(state, value_object(state, from.at));
    bool is_listed = sym_is_private(source) && count < MAX_COPIED && !has_bag(state, from.at.sym) &&
                     sym_at(state, from.at.sym) == source;
    if (!(is_whole && from.size && from.size <= known->size) && !holds_numbers && !is_listed &&
        !is_one_pointer)
        heap_hand_on_contents(solver, state, from);
    return count;
}

void heap_copy(Solver *solver, State *state, Region to, Value from, IrTypeId type) {
    Cell cells[MAX_COPIED];
    uint32_t count =
        from.sym >= SYM_FIRST ? list_copied(solver, state, (Region){from, to.size}, type, cells) : 0;
    const IrType *known = ir_type(solver->unit, type);
    if (to.size && is_followed_exactly(solver, state, to.at))
        clear_region(solver, state, to);
    heap_blur(solver, state, to, known->kind == IR_TYPE_INTEGER);
    for (uint32_t i = 0; i < count; i++) {
        Value at = value_plus(to.at, offset_add(cells[i].offset, (int32_t)(0U - (uint32_t)from.offset)));
        if (cells[i].slot == SLOT_DATA && cells[i].value.sym != SYM_UNKNOWN) {
            heap_store(solver, state, at, cells[i].value, cells[i].flags & CELL_POINTER);
        } else if (cells[i].slot != SLOT_DATA && at.sym >= SYM_FIRST) {
            cell_put(state, at.sym, cells[i].slot, at.offset, cells[i].value);
            if (!is_followed_exactly(solver, state, at))
                heap_hand_on(solver, state, cells[i].value);
        }
    }
}

void heap_void(Solver *solver, State *state, SymId id) {
    const Event *born = sym_at(state, id)->born;
    uint32_t index = cell_seek(state, id, 0, INT32_MIN);
    if (!cell_belongs(state, index, id))
        return;
    bool is_input = sym_at(state, id)->origin;
    bool is_merged = sym_at(state, id)->inexact & INEXACT_VALUE;
    heap_reach(solver, state, (Region){value_of(id), 0});
    for (uint32_t i = 0; i < solver->found.count; i++) {
        Sym *content = sym_at(state, solver->found.at[i]);
        bool came_with_it = born && content->born && content->born->place.instr == born->place.instr;
        if (came_with_it || is_input || (is_merged && (content->inexact & INEXACT_VALUE)))
            ownership_disown(&content->ownership);
    }
    while (cell_belongs(state, index, id) && !(is_input && slot_is_named(state->cells.at[index].slot)))
        cell_remove(state, index);
}
