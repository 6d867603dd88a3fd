// Loads, stores and copies.
//
// A store to a place with one name is a strong update. Where another name may be the same place (an element
// under another index, or an alias that a join has lost), that cell gets a weak update: it is forgotten, and
// what it held is only weakly owned.
//
// Invariant: a place with no cell holds what it held at entry, unless a range cell says that it was zeroed or
// havocked.
#include "analysis/domain/memory/heap.h"

#include "analysis/domain/context/policy.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/memory/element.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/expression.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/memory/reach.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"
#include "analysis/ir/layout.h"

static bool is_in_range(const State *state, Value at, CellKind cell_kind) {
    for (uint32_t i = cell_seek(state, at.sym, cell_kind, INT32_MIN); cell_belongs(state, i, at.sym); i++) {
        const Cell *cell = &state->cells.at[i];
        if (cell->kind != cell_kind || cell->offset > at.offset)
            break;
        if (at.offset < cell->value.offset)
            return true;
    }
    return false;
}

bool heap_is_zeroed(const State *state, Value at) {
    return is_in_range(state, at, CELL_ZERO) && !is_in_range(state, at, CELL_HAVOC) &&
           !is_in_range(state, at, CELL_HAVOC_NUMBERS);
}

static Value constant_in_global(State *state, const AccessPath *global, Value at) {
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
    SymId id = expression_find(state, OP_FIXED, at, value_constant(0), 0);
    id = id ? id : expression_make(state, OP_FIXED, at, value_constant(0), 0);
    sym_at(state, id)->kind = KIND_STATIC;
    return value_of(id);
}

bool heap_is_global_havocked(const State *state, const AccessPath *global, bool is_pointer) {
    uint8_t by = global->flags & INPUT_PRIVATE ? HAVOC_STATIC : HAVOC_EXTERN;
    return !(global->flags & INPUT_CONSTANT) && (state->havocked & (by | (is_pointer ? 0 : HAVOC_NUMBERS)));
}

// A handle whose state is followed is no mere number.
static Value handle_in(const Domain *domain, const State *state, Value at) {
    AccessPathId owner = sym_at(state, at.sym)->access_path;
    AccessPathId access_path = owner ? access_path_find_load(&domain->access_paths, owner, at.offset) : 0;
    SymId id = access_path ? sym_find(state, access_path) : 0;
    return id && cell_belongs(state, cell_seek(state, id, CELL_NAMED, INT32_MIN), id) ? value_of(id)
                                                                                      : VALUE_UNKNOWN;
}

Value heap_unwritten(Domain *domain, State *state, Value at, bool is_pointer) {
    const AccessPath *access_path = domain_path_of(domain, sym_at(state, at.sym));
    if (access_path->kind == PATH_GLOBAL && access_path->symbol) {
        Value constant = constant_in_global(state, access_path, at);
        if (constant.sym != SYM_UNKNOWN)
            return constant;
    }
    const Sym *owner = sym_at(state, at.sym);
    if (owner->flags & SYM_FILLED) {
        if (is_in_range(state, at, CELL_HAVOC))
            return VALUE_UNKNOWN;
        if (!is_pointer && is_in_range(state, at, CELL_HAVOC_NUMBERS))
            return handle_in(domain, state, at);
        if (is_in_range(state, at, CELL_ZERO))
            return value_constant(0);
    }
    if (owner->op == OP_INSIDE)
        return element_input(domain, state, at, is_pointer);
    if (!domain_is_input(domain, owner) ||
        (access_path->kind == PATH_GLOBAL && heap_is_global_havocked(state, access_path, is_pointer)))
        return VALUE_UNKNOWN;
    AccessPathId loaded = access_path_load(&domain->access_paths, owner->access_path, at.offset, is_pointer);
    return loaded ? value_of(sym_of_access_path(state, &domain->access_paths, loaded)) : VALUE_UNKNOWN;
}

static SymId new_content(Domain *domain, State *state, SymId object, bool is_pointer) {
    const Sym *owner = sym_at(state, object);
    Roots roots = 0;
    if (!(domain_path_of(domain, owner)->flags & INPUT_CONSTANT))
        roots = domain_roots(domain, owner, true);
    uint8_t inexact = owner->inexact & INEXACT_VALUE;
    SymId id = sym_new(state, KIND_VALUE, is_pointer ? SYM_POINTER : 0);
    sym_at(state, id)->inexact = inexact;
    sym_at(state, id)->roots = roots;
    return id;
}

// Whatever happens to the member may happen to any of the contents, so none of them is a certain leak.
static void stand_for(Domain *domain, State *state, SymId member, SymId content) {
    Sym *sym = sym_at(state, member);
    Sym *other = sym_at(state, content);
    if (content < SYM_FIRST || ((sym->flags ^ other->flags) & SYM_POINTER))
        return;
    if (other->kind != KIND_STATIC)
        sym->roots |= domain_roots(domain, other, false);
    if (other->access_path || other->kind == KIND_FRESH || sym_is_killed(other))
        sym->inexact |= INEXACT_VALUE;
    if (!sym_may_be_owned(other))
        return;
    ownership_weaken(&other->ownership);
    if (!sym->born)
        sym->born = other->born;
    else if (sym->born->place.instr != other->born->place.instr)
        domain_mark_released(domain, other->born);
}

static SymId new_member(Domain *domain, State *state, Region region, bool is_pointer) {
    SymId id = new_content(domain, state, region.at.sym, is_pointer);
    EACH_CELL(i, state, region.at.sym) {
        Cell cell = state->cells.at[i];
        if (cell.kind == CELL_HELD || cell.kind == CELL_OWNED ||
            (cell.kind == CELL_DATA && region_has(region, cell.offset)))
            stand_for(domain, state, id, value_object(state, cell.value));
    }
    return id;
}

Value heap_member(Domain *domain, State *state, SymId object, bool is_pointer) {
    return value_of(new_member(domain, state, (Region){value_of(object), 0}, is_pointer));
}

static bool is_container(const State *state, SymId object) {
    uint32_t index = cell_seek(state, object, CELL_HELD, INT32_MIN);
    return cell_belongs(state, index, object) && state->cells.at[index].kind == CELL_HELD;
}

Value heap_load(Domain *domain, State *state, Value at, bool is_pointer) {
    if (at.sym < SYM_FIRST)
        return VALUE_UNKNOWN;
    const Cell *cell = cell_find(state, at.sym, CELL_DATA, at.offset);
    Value value = cell ? cell->value : heap_unwritten(domain, state, at, is_pointer);
    // An element is remembered, so that it outlasts stores to the others.
    if (!cell && value.sym >= SYM_FIRST && sym_at(state, at.sym)->op == OP_INSIDE)
        cell_put(state, at.sym, CELL_DATA, at.offset, value)->flags = is_pointer ? CELL_POINTER : 0;
    if (value.sym != SYM_UNKNOWN)
        return value;
    uint16_t flags = (cell ? cell->flags : 0) | (is_pointer ? CELL_POINTER : 0);
    if (sym_at(state, at.sym)->op == OP_INSIDE)
        value.sym = new_member(domain, state, region_in_object(state, (Region){at, 0}), is_pointer);
    else if (!cell && is_container(state, at.sym))
        value.sym = new_member(domain, state, (Region){at, 1}, is_pointer);
    else
        value.sym = new_content(domain, state, at.sym, is_pointer);
    cell_put(state, at.sym, CELL_DATA, at.offset, value)->flags = flags;
    return value;
}

void heap_add_edge(Domain *domain, State *state, SymId owner, CellKind cell_kind, Value value) {
    if (owner < SYM_FIRST || value.sym < SYM_FIRST)
        return;
    EACH_CELL(i, state, owner)
        if (state->cells.at[i].kind == cell_kind && state->cells.at[i].value.sym == value.sym)
            return;
    // The key is the place, so that a loop adds no more than a few.
    int32_t key =
        (int32_t)(domain->at.place.instr * EDGES_PER_INSTR + domain->at.witness.clause % EDGES_PER_INSTR);
    const Cell *old = cell_find(state, owner, cell_kind, key);
    if (old && sym_may_be_owned(sym_at(state, old->value.sym)))
        ownership_weaken(&sym_at(state, old->value.sym)->ownership);
    else if (old && domain_is_input(domain, sym_at(state, old->value.sym)) && cell_kind != CELL_DEPENDS)
        escape_value(domain, state, old->value);
    Cell *cell = cell_put(state, owner, cell_kind, key, value);
    cell->flags = CELL_POINTER;
    cell->instr = domain->at.place.instr;
    if (cell_kind == CELL_DEPENDS)
        sym_at(state, owner)->flags |= SYM_DEPENDS;
}

// A store that may or may not have hit this cell. What it held is no longer a certain leak.
static void update_weakly(Domain *domain, State *state, uint32_t index) {
    Cell cell = state->cells.at[index];
    SymId object = value_object(state, cell.value);
    Sym *old = sym_at(state, object);
    state->cells.at[index].value = VALUE_UNKNOWN;
    if (sym_may_be_owned(old)) {
        ownership_weaken(&old->ownership);
        escape_weaken_contents(domain, state, object);
        domain_mark_released(domain, old->born);
    } else if ((cell.flags & CELL_WRITTEN) && (cell.flags & CELL_POINTER) && domain_is_input(domain, old)) {
        escape_value(domain, state, cell.value);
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
static void weaken_same_object(Domain *domain, State *state, Value at, bool is_pointer) {
    SymId object = value_object(state, at);
    bool is_inside = object != at.sym;
    Region region = region_in_object(state, (Region){at, 1});
    for (uint32_t i = 0; i < state->cells.count; i++) {
        Cell cell = state->cells.at[i];
        Value place = {cell.owner, cell.offset};
        if (cell.kind != CELL_DATA || cell.owner == at.sym || value_object(state, place) != object ||
            is_pointer != !!(cell.flags & CELL_POINTER))
            continue;
        Region other = region_in_object(state, (Region){place, 1});
        if (region_start(other) < region_end(region) && region_start(region) < region_end(other) &&
            (is_inside ? may_coincide(state, at, place) : may_coincide(state, place, at)))
            update_weakly(domain, state, i);
    }
}

static void weaken_aliases(Domain *domain, State *state, Value at) {
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        if (cell->kind == CELL_DATA && cell->offset == at.offset && cell->owner != at.sym &&
            domain_is_aliased(domain, sym_at(state, cell->owner)))
            update_weakly(domain, state, i);
    }
}

static void weaken_linked_locals(Domain *domain, State *state, Value at) {
    for (uint32_t i = 0; i < state->cells.count; i++)
        if (policy_unlinks_a_local(domain, state, at, &state->cells.at[i]))
            update_weakly(domain, state, i);
}

void heap_weaken_links(Domain *domain, State *state, SymId node) {
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        if (cell->kind == CELL_DATA && cell->value.sym == node && !sym_is_private(sym_at(state, cell->owner)))
            update_weakly(domain, state, i);
    }
}

static void unlink_node(Domain *domain, State *state, SymId node) {
    heap_weaken_links(domain, state, node);
    const AccessPath access_path = *domain_path_of(domain, sym_at(state, node));
    if (access_path.kind != PATH_LOAD)
        return;
    SymId head = sym_of_access_path(state, &domain->access_paths, access_path.parent);
    if (!cell_find(state, head, CELL_DATA, access_path.offset))
        cell_put(state, head, CELL_DATA, access_path.offset, VALUE_UNKNOWN)->flags =
            CELL_WRITTEN | CELL_POINTER;
}

static void unlink_nodes(Domain *domain, State *state, Value at, Value value) {
    if (domain_path_of(domain, sym_at(state, at.sym))->kind == PATH_PARAMETER)
        return;
    for (SymId node = state->syms.count; node-- > SYM_FIRST;)
        if (policy_unlinks_a_node(domain, state, at, value, node))
            unlink_node(domain, state, node);
}

static void add_range(State *state, Region region, CellKind cell_kind) {
    sym_at(state, region.at.sym)->flags |= SYM_FILLED;
    const Cell *old = cell_find(state, region.at.sym, cell_kind, region_start(region));
    if (!old || old->value.offset < region_end(region))
        cell_put(state, region.at.sym, cell_kind, region_start(region), value_constant(region_end(region)));
}

// A small helper that puts its argument into an array: the caller follows it from there.
static bool is_held_for_caller(const Domain *domain, const State *state, SymId array, Value value) {
    const Sym *owner = sym_at(state, array);
    const AccessPath *access_path = domain_path_of(domain, sym_at(state, value.sym));
    return access_path->kind == PATH_PARAMETER && !(access_path->flags & INPUT_NAMED) && !value.offset &&
           domain_is_small(domain) && !domain->cfg->has_loops &&
           (domain_is_input(domain, owner) || sym_may_be_owned(owner));
}

static void store_inside(Domain *domain, State *state, Value at, Value value, bool is_pointer) {
    Region region = region_in_object(state, (Region){at, 0});
    SymId object = region.at.sym;
    SymId stored = value_object(state, value);
    Sym *sym = sym_at(state, stored);
    bool is_resource = sym_may_be_owned(sym) || sym_is_on_stack(sym);
    if (is_resource) {
        if (sym_may_be_owned(sym)) {
            ownership_weaken(&sym->ownership);
            escape_weaken_contents(domain, state, stored);
        }
        domain->precision.wants_exact = true;
        heap_add_edge(domain, state, object, CELL_HELD, value_of(stored));
        if (sym_at(state, object)->kind != KIND_LOCAL)
            domain_mark_released(domain, sym->born); // the array may escape
    } else if (is_pointer && is_held_for_caller(domain, state, object, value)) {
        heap_add_edge(domain, state, object, CELL_HELD, value);
    } else if (is_pointer || domain_path_of(domain, sym)->kind == PATH_PARAMETER) {
        escape_value(domain, state, value);
    }
    const Sym *owner = sym_at(state, object);
    if (owner->access_path || (owner->flags & SYM_FILLED))
        add_range(state, region, is_pointer ? CELL_HAVOC : CELL_HAVOC_NUMBERS);
    if (!sym_is_private(owner))
        modref_add_object(domain, owner, is_pointer ? EFFECT_CHANGE : EFFECT_CHANGE_NUMBERS, region.at.offset,
                          region.size);
}

static void note_overwritten(Domain *domain, State *state, Value old, Value value) {
    SymId object = value_object(state, old);
    if (sym_may_be_owned(sym_at(state, object)) && object != value.sym)
        sym_at(state, object)->died = trace_event(domain, state, EVENT_OVERWRITTEN);
}

void heap_store(Domain *domain, State *state, Value at, Value value, bool is_pointer) {
    if (at.sym < SYM_FIRST) {
        escape_value(domain, state, value);
        return;
    }
    SymId object = value_object(state, at);
    const Sym *owner = sym_at(state, object);
    bool is_followed = sym_is_private(owner) || domain_is_input(domain, owner);
    if (owner->flags & SYM_INDEXED)
        weaken_same_object(domain, state, at, is_pointer);
    if (domain_is_aliased(domain, owner))
        weaken_aliases(domain, state, at);
    if (!is_followed) {
        if (is_pointer && owner->kind == KIND_VALUE)
            weaken_linked_locals(domain, state, at);
        modref_add_roots(domain, owner->roots, is_pointer ? EFFECT_CHANGE : EFFECT_CHANGE_NUMBERS);
        domain->precision.wants_exact |=
            (owner->inexact & INEXACT_VALUE) && sym_may_be_owned(sym_at(state, value.sym));
        escape_value(domain, state, value);
    }
    if (sym_is_weakly_owned(owner) && sym_may_be_owned(sym_at(state, value.sym)) && owner->born &&
        bit_test(domain->released, owner->born->place.instr)) {
        ownership_weaken(&sym_at(state, value.sym)->ownership);
        domain_mark_released(domain, sym_at(state, value.sym)->born);
    }
    if (is_pointer && owner->kind == KIND_VALUE && object == at.sym)
        unlink_nodes(domain, state, at, value);
    if (object != at.sym)
        store_inside(domain, state, at, value, is_pointer);
    const Cell *old = cell_find(state, at.sym, CELL_DATA, at.offset);
    if (old)
        note_overwritten(domain, state, old->value, value);
    AccessPathId owner_access_path = sym_at(state, at.sym)->access_path;
    domain->holds_locks |= value.offset == 1 && owner_access_path &&
                           domain_path_of(domain, sym_at(state, value.sym))->parent == owner_access_path &&
                           !is_pointer;
    if (!is_pointer && policy_counts_down(state, old, value))
        domain_root(domain, sym_at(state, object))->is_counted = true;
    Cell *cell = cell_put(state, at.sym, CELL_DATA, at.offset, value);
    cell->flags = CELL_WRITTEN | (is_pointer ? CELL_POINTER : 0);
    cell->instr = domain->at.place.instr;
}

// What the region held is overwritten, and so lost unless something else reaches it.
static void clear_region(Domain *domain, State *state, Region region) {
    SymId owner = region.at.sym;
    for (uint32_t i = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, i, owner);) {
        Cell cell = state->cells.at[i];
        bool is_covered = region_has(region, cell.offset) || cell.offset == region_start(region);
        if (cell_kind_is_range(cell.kind))
            is_covered &= cell.value.offset <= region_end(region);
        if (is_covered && cell_kind_is_typestate(cell.kind))
            typestate_forget(domain, state, cell.value.sym, false);
        if (!is_covered || cell_kind_is_edge(cell.kind) ||
            (cell_kind_is_named(cell.kind) && sym_at(state, owner)->access_path &&
             sym_at(state, owner)->kind != KIND_LOCAL)) {
            i++;
            continue;
        }
        note_overwritten(domain, state, cell.value, VALUE_UNKNOWN);
        cell_remove(state, i);
    }
}

static bool is_followed_exactly(const Domain *domain, const State *state, Value at) {
    const Sym *owner = sym_at(state, at.sym);
    return at.sym >= SYM_FIRST && owner->op != OP_INSIDE && !(owner->flags & SYM_INDEXED) &&
           !domain_is_aliased(domain, owner) && (sym_is_private(owner) || domain_is_input(domain, owner));
}

void heap_zero(Domain *domain, State *state, Region region) {
    if (!region.size || !is_followed_exactly(domain, state, region.at))
        havoc_region(domain, state, region, false);
    if (region.at.sym < SYM_FIRST || sym_at(state, region.at.sym)->op == OP_INSIDE)
        return;
    if (domain_is_input(domain, sym_at(state, region.at.sym)))
        modref_add_object(domain, sym_at(state, region.at.sym), EFFECT_CHANGE, region.at.offset, region.size);
    clear_region(domain, state, region);
    add_range(state, region, CELL_ZERO);
}

static uint32_t list_copied(Domain *domain, State *state, Region from, IrTypeId type, Cell *cells) {
    Scalar scalars[MAX_COPIED / 2];
    uint32_t listed = layout_scalars(domain->unit, type, scalars, COUNT_OF(scalars));
    bool is_one_pointer = !listed && from.size == layout_pointer_size(domain->unit); // moved through void *
    if (is_one_pointer)
        scalars[listed++] = (Scalar){0, true};
    uint32_t count = 0;
    for (uint32_t i = 0; i < listed; i++) {
        Value at = value_plus(from.at, scalars[i].offset);
        if (region_has(from, at.offset) && !cell_find(state, at.sym, CELL_DATA, at.offset))
            cells[count++] =
                (Cell){.flags = scalars[i].is_pointer ? CELL_POINTER : 0,
                       .offset = at.offset,
                       .value = scalars[i].is_pointer ? heap_load(domain, state, at, true)
                                                      : heap_unwritten(domain, state, at, false)};
    }
    bool is_whole = listed && listed < COUNT_OF(scalars);
    EACH_CELL(i, state, from.at.sym) {
        Cell cell = state->cells.at[i];
        if ((cell.kind != CELL_DATA && !cell_kind_is_named(cell.kind)) || !region_has(from, cell.offset))
            is_whole &= cell.kind != CELL_HELD;
        else if (count < MAX_COPIED)
            cells[count++] = cell;
        else
            is_whole = false;
    }
    const IrType *known = ir_type(domain->unit, type);
    bool holds_numbers = known->kind == IR_TYPE_INTEGER && known->size < 4;
    const Sym *source = sym_at(state, value_object(state, from.at));
    bool is_listed = sym_is_private(source) && count < MAX_COPIED && !is_container(state, from.at.sym) &&
                     sym_at(state, from.at.sym) == source;
    if (!(is_whole && from.size && from.size <= known->size) && !holds_numbers && !is_listed &&
        !is_one_pointer)
        escape_contents(domain, state, from);
    return count;
}

void heap_copy(Domain *domain, State *state, Region to, Value from, IrTypeId type) {
    Cell cells[MAX_COPIED];
    uint32_t count =
        from.sym >= SYM_FIRST ? list_copied(domain, state, (Region){from, to.size}, type, cells) : 0;
    const IrType *known = ir_type(domain->unit, type);
    if (to.size && is_followed_exactly(domain, state, to.at))
        clear_region(domain, state, to);
    havoc_region(domain, state, to, known->kind == IR_TYPE_INTEGER);
    for (uint32_t i = 0; i < count; i++) {
        Value at =
            value_plus(to.at, value_add_offsets(cells[i].offset, (int32_t)(0U - (uint32_t)from.offset)));
        if (cells[i].kind == CELL_DATA && cells[i].value.sym != SYM_UNKNOWN) {
            heap_store(domain, state, at, cells[i].value, cells[i].flags & CELL_POINTER);
        } else if (cells[i].kind != CELL_DATA && at.sym >= SYM_FIRST) {
            cell_put(state, at.sym, cells[i].kind, at.offset, cells[i].value);
            if (!is_followed_exactly(domain, state, at))
                escape_value(domain, state, cells[i].value);
        }
    }
}

void heap_void(Domain *domain, State *state, SymId id) {
    const Event *born = sym_at(state, id)->born;
    uint32_t index = cell_seek(state, id, 0, INT32_MIN);
    if (!cell_belongs(state, index, id))
        return;
    bool is_input = sym_at(state, id)->access_path;
    bool is_merged = sym_at(state, id)->inexact & INEXACT_VALUE;
    reach_from(domain, state, (Region){value_of(id), 0});
    for (uint32_t i = 0; i < domain->found.count; i++) {
        Sym *content = sym_at(state, domain->found.at[i]);
        bool came_with_it = born && content->born && content->born->place.instr == born->place.instr;
        if (came_with_it || is_input || (is_merged && (content->inexact & INEXACT_VALUE)))
            ownership_disown(&content->ownership);
    }
    while (cell_belongs(state, index, id) && !(is_input && cell_kind_is_named(state->cells.at[index].kind)))
        cell_remove(state, index);
}
