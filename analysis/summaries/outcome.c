// The clauses that describe one state in which the function returns.
#include <stdio.h>

#include "analysis/flow/exits.h"
#include "analysis/flow/heap.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"
#include "analysis/summaries/exporter.h"

enum {
    MAX_FRESH_DEPTH = 2,
    MAX_FRESH_NUMBERS = 8,
    MAX_CLAUSES = 96 // past this, what is left is handed on
};

typedef struct Placed {
    Typed value;    // the path of a value that the function made, once it has one
    int32_t offset; // how far into its object that path points
    bool is_owed;   // a FRESH clause has passed the debt to the caller
} Placed;

typedef struct Writer {
    Exporter *exporter;
    Solver *solver;
    State *state;
    Placed *placed;
    uint32_t first_clause;

    bool is_declared; // the input at hand lies behind a declared contract
    int32_t variables[MAX_VARIABLES];
    int32_t first_variable, variable_count;
} Writer;

static Placed path_of(Writer *writer, SymId id) {
    const Sym *sym = sym_at(writer->state, id);
    if (solver_is_input(writer->solver, sym))
        return (Placed){.value = naming_origin(writer->exporter, sym->origin)};
    return writer->placed[id];
}

static PathId path_at(Writer *writer, Placed placed, int32_t offset) {
    return naming_offset(writer->exporter, placed.value, offset_add(offset, -placed.offset));
}

static bool is_named(const Writer *writer, const Sym *sym) {
    return solver_origin(writer->solver, sym->origin)->flags & ORIGIN_NAMED;
}

// An API's contract on an object stands for what its body does to the resources inside.
static bool is_behind_contract(const Solver *solver, OriginId id) {
    while (id && (solver_origin(solver, id)->flags & (ORIGIN_NAMED | ORIGIN_SCOPED)) != ORIGIN_NAMED)
        id = solver_origin(solver, id)->parent;
    return id != 0;
}

static void write_range(Writer *writer, PathId place, Range range, bool says_change, Witness witness) {
    range = range_coarsen(range);
    if (!range_is_any(&range))
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_SETS,
                                                .flags = range_has_gap(&range) ? CLAUSE_NOT_ZERO : 0,
                                                .a = place,
                                                .low = range.low,
                                                .high = range.high,
                                                .witness = witness});
    else if (says_change)
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_CHANGES, .a = place, .witness = witness});
}

static void write_contents(Writer *writer, SymId owner, int depth);

static Typed new_value(Writer *writer, Typed place) {
    ContractBuilder *builder = &writer->exporter->builder;
    const Path path = builder->paths.at[place.path];
    if (path.kind == PATH_LOAD)
        place.path = builder_path(
            builder, (Path){.kind = PATH_NEW, .is_pointer = path.is_pointer, .parent = place.path});
    return place;
}

// A join has lost which result goes with the resource, and which with NULL in its place.
static bool is_untied_from_result(const Writer *writer, SymId id, int depth) {
    const Sym *sym = sym_at(writer->state, id);
    Value result = writer->state->regs[0];
    Range range = value_range(writer->state, result);
    return !depth && (sym->inexact & INEXACT_VALUE) && range_meets(&sym->range, 0, 0) && result.sym != id &&
           (sym_at(writer->state, result.sym)->inexact & INEXACT_VALUE) && range_meets(&range, 0, 0) &&
           !range_is(&range, 0);
}

static void write_fresh(Writer *writer, Typed place, Value value, bool says_range, int depth) {
    SymId id = value_object(writer->state, value);
    const Sym *sym = sym_at(writer->state, id);
    bool is_exact = id == value.sym;
    uint16_t flags = sym->born->clause_flags & (CLAUSE_RECLAIMED | CLAUSE_UNOWED);
    flags |=
        sym_is_weakly_owned(sym) || !is_exact || is_untied_from_result(writer, id, depth) ? CLAUSE_MAYBE : 0;
    exporter_add(writer->exporter,
                 (Clause){.kind = CLAUSE_FRESH,
                          .flags = flags,
                          .a = place.path,
                          .low = is_exact ? value.offset : 0,
                          .name = sym->kind == KIND_FRESH && is_exact ? sym->born->name : NULL,
                          .witness = story_witness(sym->born)});
    bool is_pointer = sym->flags & SYM_POINTER;
    if ((says_range || sym->range.low < 0) && !value.offset && (!is_pointer || sym->range.low != 0)) {
        Range range = range_coarsen(sym->range);
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_SETS,
                                                .flags = range_has_gap(&range) ? CLAUSE_NOT_ZERO : 0,
                                                .a = place.path,
                                                .low = range.low,
                                                .high = range.high});
    }
    if (is_exact) {
        writer->placed[id] = (Placed){new_value(writer, place), value.offset, sym_may_be_owned(sym)};
        write_contents(writer, id, depth + 1);
    }
}

// The box whose contents the value is one of, if that is all that is known of it.
static OriginId box_of(const Writer *writer, SymId id, uint16_t *flags) {
    const Sym *sym = sym_at(writer->state, id);
    const Origins *origins = &writer->solver->origins;
    EACH_CELL(i, writer->state, id) {
        const Cell *cell = &writer->state->cells.at[i];
        const Origin *needed = origin_at(origins, sym_at(writer->state, cell->value.sym)->origin);
        if (cell->slot == SLOT_NEEDS && needed->kind == PATH_DEEP)
            return needed->parent;
    }
    int bit = sym->roots ? __builtin_ctzll(sym->roots) : ROOT_OTHER_GLOBALS;
    *flags = CLAUSE_MAYBE;
    bool is_one = bit != ROOT_OTHER_GLOBALS && !(sym->roots & (sym->roots - 1)) && origins->bits[bit].deep;
    return is_one && (sym->flags & SYM_POINTER) ? origins->bits[bit].origin : 0;
}

static void write_other(Writer *writer, Typed place, Value value, bool is_result, bool says_range,
                        Witness witness) {
    SymId id = value_object(writer->state, value);
    const Sym *sym = sym_at(writer->state, id);
    Range range = value_range(writer->state, value);
    uint16_t flags = 0;
    OriginId box = id >= SYM_FIRST ? box_of(writer, id, &flags) : 0;
    box = is_result || !flags ? box : 0;
    if (box) {
        PathId deep = naming_origin(writer->exporter, origin_deep(&writer->solver->origins, box)).path;
        exporter_add(writer->exporter,
                     (Clause){.kind = CLAUSE_SAME, .flags = flags, .a = place.path, .b = deep});
    } else if (sym->kind == KIND_STATIC && sym->range.low > 0) {
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_STATIC, .a = place.path, .witness = witness});
        return;
    } else if (id >= SYM_FIRST) {
        Roots roots = sym->flags & SYM_POINTER ? sym->roots : sym->roots & ~writer->solver->origins.deep_bits;
        touch_roots(writer->solver, roots, REACH_KEEP);
    }
    if (says_range)
        write_range(writer, place.path, range, !is_result && !box, witness);
    uint32_t first = cell_seek(writer->state, id, SLOT_HELD, INT32_MIN);
    if (id == value.sym && id >= SYM_FIRST && !box &&
        (sym->ownership.references || cell_belongs(writer->state, first, id)))
        writer->placed[id] = (Placed){new_value(writer, place), value.offset, false};
    if (id >= SYM_FIRST)
        heap_hand_on_contents(writer->solver, writer->state, (Region){value_of(id), 0});
}

// Its owner is among what is described, so an OWNS clause will follow.
static bool is_owned_in_sight(const Writer *writer, SymId id) {
    for (uint32_t i = 0; i < writer->state->cells.count; i++) {
        const Cell *cell = &writer->state->cells.at[i];
        const Sym *owner = sym_at(writer->state, cell->owner);
        if (cell->slot == SLOT_OWNED && cell->value.sym == id && (owner->origin || sym_may_be_owned(owner)))
            return true;
    }
    return false;
}

static void write_value(Writer *writer, Typed place, Value value, bool says_range, int depth,
                        Witness witness) {
    State *state = writer->state;
    SymId id = value_object(state, value);
    const Sym *sym = sym_at(state, id);
    bool is_result = writer->exporter->builder.paths.at[place.path].kind == PATH_RETURN;
    Placed known = id >= SYM_FIRST ? path_of(writer, id) : (Placed){0};
    Range range = value_range(state, value);
    bool is_new = sym->born && !sym_is_nothing(sym) &&
                  (sym_may_be_owned(sym) ||
                   (sym->ownership.is_contained && !sym_is_killed(sym) && is_owned_in_sight(writer, id)) ||
                   (sym_is_private(sym) && (sym->born->clause_flags & CLAUSE_UNOWED) && !sym_is_killed(sym)));
    if (range.low == range.high && !(known.value.path && !is_result && value.offset)) {
        if (says_range)
            write_range(writer, place.path, range, false, witness);
    } else if (known.value.path) {
        exporter_add(writer->exporter,
                     (Clause){.kind = CLAUSE_SAME,
                              .flags = id == value.sym
                                           ? 0
                                           : CLAUSE_INSIDE | (range_meets(&range, 0, 0) ? CLAUSE_MAYBE : 0),
                              .a = place.path,
                              .b = known.value.path,
                              .low = id == value.sym ? offset_add(value.offset, -known.offset) : 0,
                              .witness = witness});
    } else if (sym_is_reportably_killed(sym) && sym_is_releasable(sym) && !writer->is_declared) {
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_DEAD,
                                                .a = place.path,
                                                .name = sym->died->name,
                                                .witness = story_witness(sym->died)});
    } else if (is_new && (id == value.sym || is_result) && depth <= MAX_FRESH_DEPTH && !writer->is_declared) {
        write_fresh(writer, place, value, says_range, depth);
    } else {
        write_other(writer, place, value, is_result, says_range, witness);
    }
}

static bool has_room(const Writer *writer) {
    return writer->exporter->builder.clauses.count - writer->first_clause < MAX_CLAUSES;
}

// Returns whether the object is said to be zero wherever nothing else is said.
static bool write_zeros(Writer *writer, SymId owner, Placed placed, bool is_input) {
    const State *state = writer->state;
    bool any = false;
    uint32_t blurred = cell_seek(state, owner, SLOT_BLUR, INT32_MIN);
    if (is_input && cell_belongs(state, blurred, owner) && slot_is_range(state->cells.at[blurred].slot))
        return false;
    EACH_CELL(i, state, owner) {
        const Cell *cell = &state->cells.at[i];
        if (!slot_is_range(cell->slot) || (cell->slot != SLOT_ZERO && !any) ||
            (placed.offset && cell->offset == INT32_MIN))
            continue;
        int32_t start = cell->offset == INT32_MIN ? 0 : cell->offset;
        uint16_t flags = cell->slot == SLOT_BLUR_NUMBERS ? CLAUSE_WHOLE | CLAUSE_NUMBERS : CLAUSE_WHOLE;
        exporter_add(
            writer->exporter,
            (Clause){.kind = cell->slot == SLOT_ZERO ? CLAUSE_FILLS : CLAUSE_CHANGES,
                     .flags = cell->slot == SLOT_ZERO ? 0 : flags,
                     .a = path_at(writer, placed, start),
                     .high = cell->value.offset == INT32_MAX ? 0 : offset_add(cell->value.offset, -start)});
        any = true;
    }
    return any;
}

static void write_contents(Writer *writer, SymId owner, int depth) {
    Solver *solver = writer->solver;
    State *state = writer->state;
    Placed placed = path_of(writer, owner);
    OriginId origin = sym_at(state, owner)->origin;
    bool is_zeroed = write_zeros(writer, owner, placed, origin != 0);
    uint32_t numbers = 0;
    bool has_unlisted = false;
    EACH_CELL(i, state, owner) {
        Cell cell = state->cells.at[i];
        bool is_pointer = cell.flags & CELL_POINTER;
        const Sym *value = sym_at(state, cell.value.sym);
        OriginId own = origin ? origin_find_load(&solver->origins, origin, cell.offset) : 0;
        if (cell.slot != SLOT_DATA || !(cell.flags & CELL_WRITTEN) ||
            (own && value->origin == own && !cell.value.offset) ||
            (solver_origin(solver, own)->flags & ORIGIN_ASSIGNED))
            continue;
        Range range = value_range(state, cell.value);
        bool is_plain = !is_pointer && !(value->flags & SYM_CARRIES) &&
                        solver_origin(solver, value->origin)->kind != PATH_PARAMETER;
        if (!has_room(writer) ||
            (!origin && is_plain && (range.low != range.high || ++numbers > MAX_FRESH_NUMBERS))) {
            heap_hand_on(solver, state, cell.value);
            if (origin)
                touch_object(solver, sym_at(state, owner), REACH_CHANGE, 0, 0);
            has_unlisted = true;
            if (!is_pointer || !is_zeroed)
                continue;
            cell.value = VALUE_UNKNOWN;
        }
        Typed place = naming_load(writer->exporter, placed.value, offset_add(cell.offset, -placed.offset),
                                  is_pointer, solver_origin(solver, own)->name);
        if (place.path)
            write_value(writer, place, cell.value, true, depth, (Witness){cell.instr + 1, 0, 0});
    }
    if (has_unlisted && is_zeroed && !origin)
        exporter_add(
            writer->exporter,
            (Clause){.kind = CLAUSE_CHANGES, .flags = CLAUSE_WHOLE | CLAUSE_NUMBERS, .a = placed.value.path});
}

static const Term *number_variable(Writer *writer, const Term *term, bool binds) {
    int32_t at = 0;
    while (at < writer->variable_count && writer->variables[at] != term->number)
        at++;
    if (at == MAX_VARIABLES || (at == writer->variable_count && !binds))
        return term->count ? term->args[0] : term_any();
    if (at == writer->variable_count)
        writer->variables[writer->variable_count++] = term->number;
    char name[16];
    snprintf(name, sizeof name, "s%d", writer->first_variable + at);
    return term_make(TERM_VARIABLE, atom_of(name), writer->first_variable + at, term->args,
                     binds ? term->count : 0);
}

static const Term *binding(void *writer, const Term *term) {
    return term->kind == TERM_VARIABLE ? number_variable(writer, term, true) : NULL;
}

static const Term *bound(void *writer, const Term *term) {
    return term->kind == TERM_VARIABLE ? number_variable(writer, term, false) : NULL;
}

static void write_stance(Writer *writer, const Sym *owner, PathId path, const Cell *cell) {
    const Sym *sym = sym_at(writer->state, cell->value.sym);
    const Stance *stance = sym->kind == KIND_STANCE ? sym->stance : NULL;
    if (!stance || (owner->origin &&
                    conform_declares_state(writer->solver, owner->origin, cell->offset, stance->dimension)))
        return;
    const Term *from = stance->initial ? stance->initial : term_any();
    bool is_vague = (sym->flags & SYM_QUIET) || (sym->inexact & INEXACT_STATE) || sym->ownership.references;
    const Term *to = is_vague ? term_any() : stance->current;
    if (unify_same(from, to) && stance->initial)
        to = NULL;
    bool is_declared = is_named(writer, owner) &&
                       stance_is_own(writer->solver, owner->origin, cell->offset, stance->dimension);
    if (is_declared || sym_is_killed(owner) || (to && term_contains(to, TERM_RIGID)))
        to = NULL;
    if (owner->origin && !cell->offset && !stance_is_own(writer->solver, owner->origin, 0, stance->dimension))
        path = naming_part(writer->exporter, naming_origin(writer->exporter, owner->origin), 0);
    Clause clause = {.kind = CLAUSE_IS,
                     .a = path,
                     .dimension = stance->dimension,
                     .final = stance->final,
                     .witness =
                         story_witness(stance->needed && !stance_is_held(sym) ? stance->needed : sym->born)};
    if (stance->tested && !term_contains(stance->tested, TERM_RIGID)) {
        clause.from = unify_closed(stance->tested);
        exporter_add(writer->exporter, clause);
    }
    clause.kind = CLAUSE_CAP;
    clause.flags = sym->flags & SYM_REENTRANT ? CLAUSE_MAYBE : 0;
    clause.from = to && term_contains(to, TERM_VARIABLE) && !term_contains(from, TERM_RIGID)
                      ? unify_map(from, binding, writer)
                      : unify_closed(from);
    clause.to = to ? unify_map(to, bound, writer) : NULL;
    if (clause.from != term_any() || (clause.to && (owner->origin || clause.to != term_any())))
        exporter_add(writer->exporter, clause);
}

static void write_kill(Writer *writer, const Sym *sym, PathId path, Clause clause) {
    const Event *died = sym_is_killed(sym) ? sym->died : NULL;
    clause.kind = CLAUSE_KILL;
    clause.a = path;
    if (!died || died->number == INT32_MIN)
        clause.flags |= CLAUSE_MAYBE;
    bool is_parameter = solver_origin(writer->solver, sym->origin)->kind == PATH_PARAMETER;
    if (died && is_parameter && writer->solver->outcomes.count > 1 &&
        ((sym->flags & SYM_QUIET) || solver_root(writer->solver, sym)->is_counted))
        clause.flags |= CLAUSE_COUNTED;
    if (died && died->embeddable && !clause.dimension) {
        clause.flags |= CLAUSE_EMBEDDABLE;
        clause.dimension = died->embeddable;
    }
    clause.name = died && !sym->ownership.is_contained ? died->name : NULL;
    clause.witness = story_witness(died ? died : sym_suspected_death(sym));
    exporter_add(writer->exporter, clause);
}

static void write_life(Writer *writer, const Sym *owner, PathId path, const Cell *cell) {
    const Sym *life = sym_at(writer->state, cell->value.sym);
    Clause clause = {
        .flags = CLAUSE_IN_PLACE, .a = path, .dimension = solver_slot_name(writer->solver, cell->slot)};
    bool ends_the_callers = life->kind == KIND_VALUE ? sym_may_be_killed(life) : life->flags & SYM_CHANGED;
    if (is_behind_contract(writer->solver, owner->origin))
        return;
    if (ends_the_callers && owner->origin)
        write_kill(writer, life, path, clause);
    if (life->kind == KIND_FRESH && !sym_is_killed(life)) {
        clause.kind = CLAUSE_FRESH;
        clause.flags |= (life->born->clause_flags & CLAUSE_RECLAIMED) |
                        (sym_may_be_owned(life) ? 0 : CLAUSE_UNOWED) |
                        (sym_is_weakly_owned(life) ? CLAUSE_MAYBE : 0);
        clause.name = life->born->name;
        clause.witness = story_witness(life->born);
        exporter_add(writer->exporter, clause);
    }
}

static void write_tie(Writer *writer, const Sym *owner, PathId path, const Cell *cell) {
    static const uint8_t kinds[] = {
        [SLOT_HELD] = CLAUSE_HOLDS, [SLOT_OWNED] = CLAUSE_OWNS, [SLOT_NEEDS] = CLAUSE_REACHES};
    SymId id = value_object(writer->state, cell->value);
    if (cell->slot == SLOT_REST || (cell->flags & CELL_ASSUMED) || id < SYM_FIRST)
        return;
    PathId other = path_of(writer, id).value.path;
    if (!other &&
        cell->slot == SLOT_OWNED) // it owns something that the caller will only meet by looking inside
        other = builder_path(&writer->exporter->builder,
                             (Path){.kind = PATH_DEEP, .is_pointer = true, .parent = path});
    if (other && !(is_named(writer, sym_at(writer->state, id)) &&
                   (is_named(writer, owner) || cell->slot != SLOT_NEEDS)))
        exporter_add(
            writer->exporter,
            (Clause){.kind = kinds[cell->slot], .a = path, .b = other, .witness = {cell->instr + 1, 0, 0}});
    else if (!other)
        heap_hand_on(writer->solver, writer->state, cell->value);
}

static void write_attached(Writer *writer, SymId id) {
    const State *state = writer->state;
    const Sym *sym = sym_at(state, id);
    uint32_t first = cell_seek(state, id, SLOT_HELD, INT32_MIN);
    if ((!sym->ownership.references && !cell_belongs(state, first, id)) || sym_is_nothing(sym))
        return;
    Placed placed = path_of(writer, id);
    for (uint32_t i = 0; placed.value.path && !is_named(writer, sym) && i < sym->ownership.references; i++)
        exporter_add(
            writer->exporter,
            (Clause){.kind = CLAUSE_RETAIN, .a = placed.value.path, .witness = story_witness(sym->born)});
    for (uint32_t i = first; placed.value.path && cell_belongs(state, i, id); i++) {
        const Cell *cell = &state->cells.at[i];
        if (slot_is_stance(cell->slot))
            write_stance(writer, sym, path_at(writer, placed, cell->offset), cell);
        else if (slot_is_life(cell->slot))
            write_life(writer, sym, path_at(writer, placed, cell->offset), cell);
        else
            write_tie(writer, sym, placed.value.path, cell);
    }
}

// A declared KILL gains what the body shows it to come down to.
static void explain_declared_kill(Writer *writer, const Sym *sym) {
    ContractBuilder *builder = &writer->exporter->builder;
    PathId path = naming_origin(writer->exporter, sym->origin).path;
    for (uint32_t i = 0; i < builder->clauses.count; i++) {
        Clause *clause = &builder->clauses.at[i];
        if (clause->kind == CLAUSE_KILL && clause->a == path && !clause->witness.instr &&
            !(clause->flags & CLAUSE_IN_PLACE)) {
            clause->name = clause->name ? clause->name : sym->died->name;
            clause->witness = story_witness(sym->died);
        }
    }
}

// KILL(deep(p)) says it already.
static bool dies_with_its_box(const Writer *writer, const Sym *sym) {
    EACH_SYM(id, writer->state) {
        const Sym *other = sym_at(writer->state, id);
        if (other != sym && sym_is_killed(other) && sym_is_killed(sym) && other->died == sym->died &&
            solver_origin(writer->solver, other->origin)->kind == PATH_DEEP &&
            solver_origin(writer->solver, sym->origin)->depth)
            return true;
    }
    return false;
}

static void write_fate(Writer *writer, SymId id) {
    const Sym *sym = sym_at(writer->state, id);
    if (!(sym_may_be_killed(sym) || sym->ownership.is_kept) || sym_is_nothing(sym))
        return;
    if (is_named(writer, sym) && !(solver_origin(writer->solver, sym->origin)->flags & ORIGIN_ASSIGNED)) {
        if (sym_is_killed(sym))
            explain_declared_kill(writer, sym);
        return;
    }
    if (dies_with_its_box(writer, sym))
        return;
    Typed path = naming_origin(writer->exporter, sym->origin);
    int32_t offset = sym_is_killed(sym) && sym->died->number != INT32_MIN ? sym->died->number : 0;
    if (sym_may_be_killed(sym))
        write_kill(writer, sym, naming_offset(writer->exporter, path, offset),
                   (Clause){.flags = is_behind_contract(writer->solver, sym->origin) ? CLAUSE_MAYBE : 0});
    if (sym->ownership.is_kept && !sym_is_killed(sym))
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_KEEPS, .a = path.path});
}

void outcome_export(Exporter *exporter, State *state, bool says_result_range) {
    Solver *solver = exporter->solver;
    Writer writer;
    writer.exporter = exporter;
    writer.solver = solver;
    writer.state = state;
    writer.placed = arena_alloc(solver->arena, state->syms.count * sizeof(Placed));
    writer.first_clause = exporter->builder.clauses.count;
    writer.first_variable = exporter->variable_count;
    writer.variable_count = 0;
    writer.is_declared = false;
    Value result = state->regs[0];
    bool has_result = ir_type(solver->unit, solver->result_type)->kind != IR_TYPE_VOID;
    bool is_inside = sym_at(state, result.sym)->op == OP_INSIDE; // of an object that may get its name later
    if (solver->declares_result) {
        if (!sym_at(state, value_object(state, result))->origin)
            heap_hand_on_contents(solver, state, (Region){result, 0});
        if (says_result_range && !solver->returns_aggregate)
            write_range(&writer, naming_result(exporter).path, value_range(state, result), false,
                        (Witness){0});
    } else if (solver->returns_aggregate && result.sym >= SYM_FIRST) {
        writer.placed[result.sym] = (Placed){.value = naming_result(exporter)};
        write_contents(&writer, result.sym, 0);
    } else if (has_result && !is_inside) {
        write_value(&writer, naming_result(exporter), result, says_result_range, 0, (Witness){0});
    }
    EACH_SYM(id, state) {
        writer.is_declared = is_behind_contract(solver, sym_at(state, id)->origin);
        if (solver_is_input(solver, sym_at(state, id)) &&
            cell_belongs(state, cell_seek(state, id, 0, INT32_MIN), id))
            write_contents(&writer, id, 0);
    }
    writer.is_declared = false;
    if (has_result && is_inside && !solver->declares_result)
        write_value(&writer, naming_result(exporter), result, says_result_range, 0, (Witness){0});
    EACH_SYM(id, state)
        if (sym_at(state, id)->kind != KIND_STANCE)
            write_attached(&writer, id);
    EACH_SYM(id, state)
        if (solver_is_input(solver, sym_at(state, id)))
            write_fate(&writer, id);
    // What was described as new may since have turned out to hang from something that is left out.
    EACH_SYM(id, state)
        if (writer.placed[id].is_owed && !sym_may_be_owned(sym_at(state, id)))
            exporter_add(exporter, (Clause){.kind = CLAUSE_KEEPS, .a = writer.placed[id].value.path});
    exporter->variable_count += writer.variable_count;
}
