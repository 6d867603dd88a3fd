// Abstraction: keeps states small where their details are unlikely to matter.
//
// All of this only forgets, and says so in the mod/ref set. It k-limits what lies deep in the inputs, and
// folds a new recursive structure into its first node. That walk stops at MAX_NEW_DEPTH.
#include "analysis/domain/join/abstraction.h"

#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/havoc.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"
#include "analysis/ir/layout.h"

static bool is_resource(const Sym *sym) {
    return sym_is_owned_or_killed(sym) || (sym->flags & SYM_CARRIES) || sym_is_on_stack(sym);
}

// The object's cells of this kind have been dropped.
static void havoc_owner(Domain *domain, State *state, SymId owner, bool with_pointers) {
    const Sym *sym = sym_at(state, owner);
    const AccessPath *access_path = domain_path_of(domain, sym);
    if (access_path->kind == PATH_GLOBAL && (!with_pointers || !(access_path->flags & INPUT_PRIVATE) ||
                                             domain->modref.entries.count > MANY_MODREF_ENTRIES)) {
        bool with_statics = with_pointers && (access_path->flags & INPUT_PRIVATE);
        state->havocked |=
            HAVOC_NUMBERS | (with_pointers ? HAVOC_EXTERN : 0) | (with_statics ? HAVOC_STATIC : 0);
        domain->modref.flags |= with_statics ? CONTRACT_CHANGES_GLOBALS : CONTRACT_OPAQUE;
        return;
    }
    Effect what = with_pointers ? EFFECT_CHANGE : EFFECT_CHANGE_NUMBERS;
    if (access_path->depth > 1)
        modref_add_roots(domain, access_path_roots(&domain->access_paths, access_path->parent, true), what);
    else if (sym->access_path)
        modref_add_object(domain, sym, what, 0, 0);
    havoc_mark(state, (Region){value_of(owner), 0}, !with_pointers);
}

static bool is_plain(const State *state, const Cell *cell) {
    return cell->kind == CELL_DATA && !is_resource(sym_at(state, value_object(state, cell->value)));
}

static bool is_count(const State *state, const Cell *cell) {
    return !(cell->flags & CELL_POINTER) && sym_at(state, cell->value.sym)->access_path &&
           (cell->value.offset == 1 || cell->value.offset == -1);
}

// NULL left in an out-parameter tells the caller as much as the result does.
static bool is_answer(const Domain *domain, const State *state, const Cell *cell) {
    const AccessPath *owner = domain_path_of(domain, sym_at(state, cell->owner));
    return owner->kind == PATH_PARAMETER && !cell->offset && (cell->flags & CELL_WRITTEN) &&
           cell->value.sym == SYM_CONSTANT && ir_type(domain->unit, owner->type)->kind == IR_TYPE_POINTER;
}

static void drop_plain_cells(Domain *domain, State *state, SymId owner, bool with_pointers,
                             bool spares_counts) {
    bool has_dropped[2] = {false, false};
    for (uint32_t i = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, i, owner);) {
        Cell cell = state->cells.at[i];
        bool is_pointer = cell.flags & CELL_POINTER;
        if (!is_plain(state, &cell) || (is_pointer && !with_pointers) ||
            (spares_counts && is_count(state, &cell)) || is_answer(domain, state, &cell)) {
            i++;
            continue;
        }
        cell_remove(state, i);
        if (!(cell.flags & CELL_WRITTEN))
            continue;
        has_dropped[is_pointer] = true;
        if (is_pointer ||
            (!cell.value.offset && !domain_path_of(domain, sym_at(state, cell.value.sym))->depth))
            escape_value(domain, state, cell.value);
    }
    if (has_dropped[0] || has_dropped[1])
        havoc_owner(domain, state, owner, has_dropped[1]);
}

void abstraction_drop_facts(Domain *domain, State *state) {
    SymId done = 0;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const Cell *cell = &state->cells.at[i];
        const Sym *owner = sym_at(state, cell->owner);
        bool is_cached = !owner->access_path && (cell->flags & CELL_WRITTEN);
        if (cell->owner > done && (!(cell->flags & CELL_POINTER) || is_cached) && is_plain(state, cell) &&
            !sym_is_private(owner)) {
            done = cell->owner;
            drop_plain_cells(domain, state, done, is_cached && (cell->flags & CELL_POINTER), false);
            i = cell_seek(state, done + 1, 0, INT32_MIN) - 1;
        }
    }
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        if (!ir_is_comparison(sym->op) && sym->op != OP_INSIDE && sym->op != OP_NONE) {
            sym->op = OP_NONE;
            sym->a = sym->b = value_constant(0);
        }
        if (sym->kind == KIND_VALUE && domain_path_of(domain, sym)->depth && !is_resource(sym) &&
            !(state->has_resources && (sym->flags & SYM_POINTER) && sym_is_nothing(sym)))
            sym->range = range_any();
    }
    domain->precision.is_abstracted = true;
}

static bool is_global_store(const Domain *domain, const State *state, const Cell *cell) {
    return cell->kind == CELL_DATA && (cell->flags & CELL_WRITTEN) &&
           domain_path_of(domain, sym_at(state, cell->owner))->kind == PATH_GLOBAL;
}

void abstraction_limit_globals(Domain *domain, State *state, uint32_t limit) {
    uint32_t count = 0;
    for (const Cell *cell = state->cells.at; cell != VEC_END(state->cells); cell++)
        count += is_global_store(domain, state, cell);
    if (count <= limit)
        return;
    for (uint32_t i = 0; count > limit / 2;) {
        Cell cell = state->cells.at[i];
        if (!is_global_store(domain, state, &cell)) {
            i++;
            continue;
        }
        cell_remove(state, i);
        count--;
        if (sym_is_owned_or_killed(sym_at(state, cell.value.sym)))
            precision_doubt(domain, (PrecisionLoss){.kind = LOSS_GLOBALS});
        escape_value(domain, state, cell.value);
    }
    state->havocked |= HAVOC_NUMBERS | HAVOC_EXTERN | HAVOC_STATIC;
    domain->modref.flags |= CONTRACT_CHANGES_GLOBALS;
}

void abstraction_drop_counters(Domain *domain, State *state) {
    for (uint32_t reg = 0; reg < domain->pool->registers; reg++) {
        Value value = state->regs[reg];
        const Sym *sym = sym_at(state, value.sym);
        if (value.sym != SYM_UNKNOWN && bit_test(domain->cfg->counters, reg) && !is_resource(sym) &&
            !(sym->flags & SYM_POINTER))
            state->regs[reg] = VALUE_UNKNOWN;
    }
}

static bool is_near(const Domain *domain, AccessPathId id, uint8_t depth) {
    const AccessPath *access_path = domain_path(domain, id);
    bool is_global = domain_path(domain, access_path->root)->kind == PATH_GLOBAL;
    return access_path->depth + is_global < depth;
}

void abstraction_limit_resources(Domain *domain, State *state, uint8_t depth) {
    EACH_SYM(id, state) {
        Sym *sym = sym_at(state, id);
        const AccessPath access_path = *domain_path_of(domain, sym);
        bool is_said =
            !sym_is_killed(sym) && access_path.depth && domain_path(domain, access_path.parent)->bits[1] &&
            ((domain->modref.reached[EFFECT_KILL] >> (domain_path(domain, access_path.parent)->bits[1] - 1)) &
             1);
        if (!access_path.depth || !sym_may_be_killed(sym) || (sym->flags & SYM_NEAR_LOCALS) ||
            (is_near(domain, sym->access_path, depth) && !is_said))
            continue;
        if (!sym_is_nothing(sym) && !is_said)
            modref_add_roots(domain, access_path_roots(&domain->access_paths, sym->access_path, false),
                             EFFECT_KILL);
        ownership_forget_kill(&sym->ownership);
        sym->flags &= ~(SYM_SUPPRESSED | SYM_CARRIES);
        sym->inexact &= ~INEXACT_EFFECTS;
        sym->died = NULL;
    }
    for (uint32_t i = 0; i < state->cells.count; i++) {
        Cell *cell = &state->cells.at[i];
        const Sym *value = sym_at(state, value_object(state, cell->value));
        const Sym *owner = sym_at(state, cell->owner);
        if (cell->kind != CELL_DATA || !domain_is_input(domain, owner) || value->access_path ||
            (value->flags & SYM_NEAR_LOCALS) || !sym_is_owned_or_killed(value) || !sym_is_releasable(value) ||
            (depth && is_near(domain, owner->access_path, depth - 1)))
            continue;
        Value dropped = cell->value;
        cell->value = VALUE_UNKNOWN;
        escape_value(domain, state, dropped);
    }
}

// 'types' are those of the objects on the way here, the last of them this one's.
static void fold_new_object(Domain *domain, State *state, Value object, IrTypeId *types, int depth) {
    const IrUnit *unit = domain->unit;
    EACH_CELL(i, state, object.sym) {
        Cell *cell = &state->cells.at[i];
        const Sym *value = sym_at(state, cell->value.sym);
        if (cell->kind != CELL_DATA || !(cell->flags & CELL_POINTER) || value->access_path ||
            !sym_is_releasable(value) || (!value->born && !depth) || cell->value.sym < SYM_FIRST ||
            cell->value.sym == object.sym)
            continue;
        const IrType *member =
            ir_type(unit, layout_scalar_at(unit, types[depth],
                                           value_add_offsets(cell->offset, -object.offset), NULL));
        IrTypeId target = member->kind == IR_TYPE_POINTER ? member->target : 0;
        bool recurs = depth == MAX_NEW_DEPTH;
        for (int k = 1; k <= depth; k++)
            recurs |= ir_type(unit, types[k]) == ir_type(unit, target) &&
                      ir_type(unit, target)->kind == IR_TYPE_STRUCT;
        Value child = cell->value;
        if (recurs) {
            cell->value = VALUE_UNKNOWN;
            escape_child(domain, state, child, object.sym);
        } else if (value->born) {
            types[depth + 1] = target;
            fold_new_object(domain, state, child, types, depth + 1);
        }
    }
}

void abstraction_fold_recursion(Domain *domain, State *state) {
    IrTypeId types[MAX_NEW_DEPTH + 1] = {0};
    const Sym *result = sym_at(state, state->regs[0].sym);
    types[1] =
        domain->returns_pointer ? ir_type(domain->unit, domain->result_type)->target : domain->result_type;
    if (result->born && !result->access_path)
        fold_new_object(domain, state, state->regs[0], types, 1);
    EACH_SYM(id, state) {
        types[0] = domain_path_of(domain, sym_at(state, id))->type;
        if (domain_is_input(domain, sym_at(state, id)) && (sym_at(state, id)->flags & SYM_CARRIES))
            fold_new_object(domain, state, value_of(id), types, 0);
    }
}

static bool has_lost_its_numbers(const State *state, SymId owner) {
    return cell_find(state, owner, CELL_HAVOC_NUMBERS, INT32_MIN) ||
           cell_find(state, owner, CELL_HAVOC, INT32_MIN);
}

void abstraction_drop_dead_members(Domain *domain, State *state) {
    for (uint32_t i = 0; i < state->cells.count; i++) {
        Cell *cell = &state->cells.at[i];
        if (cell->kind == CELL_DATA && (cell->flags & CELL_WRITTEN) &&
            sym_is_dead(sym_at(state, cell->value.sym)) && has_lost_its_numbers(state, cell->owner))
            cell->value = VALUE_UNKNOWN;
    }
    EACH_SYM(id, state) {
        const AccessPath *access_path = domain_path_of(domain, sym_at(state, id));
        SymId owner = access_path->kind == PATH_LOAD && sym_is_dead(sym_at(state, id))
                          ? sym_find(state, access_path->parent)
                          : 0;
        if (owner && !sym_is_killed(sym_at(state, owner)) && has_lost_its_numbers(state, owner) &&
            !cell_find(state, owner, CELL_DATA, access_path->offset))
            cell_put(state, owner, CELL_DATA, access_path->offset, VALUE_UNKNOWN)->flags =
                CELL_WRITTEN | (access_path->flags & INPUT_POINTER ? CELL_POINTER : 0);
    }
}

// Of the object whose first cell this is.
static uint32_t count_stores(const State *state, uint32_t first, bool of_pointers) {
    uint32_t count = 0;
    for (uint32_t i = first; cell_belongs(state, i, state->cells.at[first].owner); i++) {
        const Cell *cell = &state->cells.at[i];
        count += is_plain(state, cell) && (cell->flags & CELL_WRITTEN) &&
                 !!(cell->flags & CELL_POINTER) == of_pointers;
    }
    return count;
}

static bool is_havocked(const Domain *domain, const State *state, AccessPathId access_path) {
    return sym_at(state, sym_find(state, domain_path(domain, access_path)->root))->ownership.is_havocked;
}

void abstraction_limit_stores(Domain *domain, State *state, uint32_t limit) {
    uint32_t listed = 0;
    // Pointers say more than numbers, and what is near a parameter more than what is far.
    for (int round = 0; round < 4; round++) {
        bool of_pointers = round % 2 == 0;
        for (uint32_t i = 0; i < state->cells.count;) {
            SymId owner = state->cells.at[i].owner;
            const Sym *sym = sym_at(state, owner);
            bool is_far = !is_near(domain, sym->access_path, 1);
            uint32_t count = domain_is_input(domain, sym) && is_far == (round >= 2)
                                 ? count_stores(state, i, of_pointers)
                                 : 0;
            if (count && (listed + count > limit || is_havocked(domain, state, sym->access_path) ||
                          domain_path_of(domain, sym)->depth > 1))
                drop_plain_cells(domain, state, owner, of_pointers, !is_far);
            else
                listed += count;
            while (cell_belongs(state, i, owner))
                i++;
        }
    }
}
