// The clauses that describe one state in which the function returns.
//
// A new object is named by the first place that holds it, and described once. What cannot be named escapes,
// so that the caller does not own it. The recursion into new objects stops at MAX_FRESH_DEPTH.
#include "analysis/summaries/export_outcome.h"

#include <stdio.h>

#include "analysis/domain/context/trace.h"
#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"
#include "analysis/summaries/naming.h"

typedef struct Placed {
    Typed value;    // the path of a value that the function made, once it has one
    int32_t offset; // how far into its object that path points
    bool is_owned;  // a FRESH clause has passed its ownership to the caller
} Placed;

typedef struct Writer {
    Exporter *exporter;
    Domain *domain;
    State *state;
    Placed *placed;
    uint32_t first_clause;

    bool is_declared; // the current input lies behind a declared contract
    int32_t variables[MAX_VARIABLES];
    int32_t first_variable, variable_count;
} Writer;

static Placed path_of(Writer *writer, SymId id) {
    const Sym *sym = sym_at(writer->state, id);
    if (domain_is_input(writer->domain, sym))
        return (Placed){.value = naming_access_path(writer->exporter, sym->access_path)};
    return writer->placed[id];
}

static PathId path_at(Writer *writer, Placed placed, int32_t offset) {
    return naming_offset(writer->exporter, placed.value, value_add_offsets(offset, -placed.offset));
}

static bool is_named(const Writer *writer, const Sym *sym) {
    return domain_path_of(writer->domain, sym)->flags & INPUT_NAMED;
}

// An API's contract on an object stands for what its body does to the resources inside.
static bool is_behind_contract(const Domain *domain, AccessPathId id) {
    while (id && (domain_path(domain, id)->flags & (INPUT_NAMED | INPUT_SCOPED)) != INPUT_NAMED)
        id = domain_path(domain, id)->parent;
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
                          .witness = trace_witness(sym->born)});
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

// The container whose contents the value is one of, if that is all that is known of it.
static AccessPathId container_of(const Writer *writer, SymId id, uint16_t *flags) {
    const Sym *sym = sym_at(writer->state, id);
    const AccessPaths *access_paths = &writer->domain->access_paths;
    EACH_CELL(i, writer->state, id) {
        const Cell *cell = &writer->state->cells.at[i];
        const AccessPath *needed =
            access_path_at(access_paths, sym_at(writer->state, cell->value.sym)->access_path);
        if (cell->kind == CELL_DEPENDS && needed->kind == PATH_DEEP)
            return needed->parent;
    }
    int bit = sym->roots ? __builtin_ctzll(sym->roots) : ROOT_OTHER_GLOBALS;
    *flags = CLAUSE_MAYBE;
    bool is_one =
        bit != ROOT_OTHER_GLOBALS && !(sym->roots & (sym->roots - 1)) && access_paths->bits[bit].deep;
    return is_one && (sym->flags & SYM_POINTER) ? access_paths->bits[bit].access_path : 0;
}

static void write_other(Writer *writer, Typed place, Value value, bool is_result, bool says_range,
                        Witness witness) {
    SymId id = value_object(writer->state, value);
    const Sym *sym = sym_at(writer->state, id);
    Range range = value_range(writer->state, value);
    uint16_t flags = 0;
    AccessPathId container = id >= SYM_FIRST ? container_of(writer, id, &flags) : 0;
    container = is_result || !flags ? container : 0;
    if (container) {
        PathId deep =
            naming_access_path(writer->exporter, access_path_deep(&writer->domain->access_paths, container))
                .path;
        exporter_add(writer->exporter,
                     (Clause){.kind = CLAUSE_SAME, .flags = flags, .a = place.path, .b = deep});
    } else if (sym->kind == KIND_STATIC && sym->range.low > 0) {
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_STATIC, .a = place.path, .witness = witness});
        return;
    } else if (id >= SYM_FIRST) {
        Roots roots =
            sym->flags & SYM_POINTER ? sym->roots : sym->roots & ~writer->domain->access_paths.deep_bits;
        modref_add_roots(writer->domain, roots, EFFECT_KEEP);
    }
    if (says_range)
        write_range(writer, place.path, range, !is_result && !container, witness);
    uint32_t first = cell_seek(writer->state, id, CELL_HELD, INT32_MIN);
    if (id == value.sym && id >= SYM_FIRST && !container &&
        (sym->ownership.references || cell_belongs(writer->state, first, id)))
        writer->placed[id] = (Placed){new_value(writer, place), value.offset, false};
    if (id >= SYM_FIRST)
        escape_contents(writer->domain, writer->state, (Region){value_of(id), 0});
}

// Its owner is among what is described, so an OWNS clause will follow.
static bool is_owned_in_sight(const Writer *writer, SymId id) {
    for (uint32_t i = 0; i < writer->state->cells.count; i++) {
        const Cell *cell = &writer->state->cells.at[i];
        const Sym *owner = sym_at(writer->state, cell->owner);
        if (cell->kind == CELL_OWNED && cell->value.sym == id &&
            (owner->access_path || sym_may_be_owned(owner)))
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
                              .low = id == value.sym ? value_add_offsets(value.offset, -known.offset) : 0,
                              .witness = witness});
    } else if (sym_is_reportably_killed(sym) && sym_is_releasable(sym) && !writer->is_declared) {
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_DEAD,
                                                .a = place.path,
                                                .name = sym->died->name,
                                                .witness = trace_witness(sym->died)});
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
    uint32_t first_havoc = cell_seek(state, owner, CELL_HAVOC, INT32_MIN);
    if (is_input && cell_belongs(state, first_havoc, owner) &&
        cell_kind_is_range(state->cells.at[first_havoc].kind))
        return false;
    EACH_CELL(i, state, owner) {
        const Cell *cell = &state->cells.at[i];
        if (!cell_kind_is_range(cell->kind) || (cell->kind != CELL_ZERO && !any) ||
            (placed.offset && cell->offset == INT32_MIN))
            continue;
        int32_t start = cell->offset == INT32_MIN ? 0 : cell->offset;
        uint16_t flags = cell->kind == CELL_HAVOC_NUMBERS ? CLAUSE_WHOLE | CLAUSE_NUMBERS : CLAUSE_WHOLE;
        exporter_add(writer->exporter,
                     (Clause){.kind = cell->kind == CELL_ZERO ? CLAUSE_FILLS : CLAUSE_CHANGES,
                              .flags = cell->kind == CELL_ZERO ? 0 : flags,
                              .a = path_at(writer, placed, start),
                              .high = cell->value.offset == INT32_MAX
                                          ? 0
                                          : value_add_offsets(cell->value.offset, -start)});
        any = true;
    }
    return any;
}

static void write_contents(Writer *writer, SymId owner, int depth) {
    Domain *domain = writer->domain;
    State *state = writer->state;
    Placed placed = path_of(writer, owner);
    AccessPathId access_path = sym_at(state, owner)->access_path;
    bool is_zeroed = write_zeros(writer, owner, placed, access_path != 0);
    uint32_t numbers = 0;
    bool has_unlisted = false;
    EACH_CELL(i, state, owner) {
        Cell cell = state->cells.at[i];
        bool is_pointer = cell.flags & CELL_POINTER;
        const Sym *value = sym_at(state, cell.value.sym);
        AccessPathId own =
            access_path ? access_path_find_load(&domain->access_paths, access_path, cell.offset) : 0;
        if (cell.kind != CELL_DATA || !(cell.flags & CELL_WRITTEN) ||
            (own && value->access_path == own && !cell.value.offset) ||
            (domain_path(domain, own)->flags & INPUT_ASSIGNED))
            continue;
        Range range = value_range(state, cell.value);
        bool is_plain = !is_pointer && !(value->flags & SYM_CARRIES) &&
                        domain_path_of(domain, value)->kind != PATH_PARAMETER;
        if (!has_room(writer) ||
            (!access_path && is_plain && (range.low != range.high || ++numbers > MAX_FRESH_NUMBERS))) {
            escape_value(domain, state, cell.value);
            if (access_path)
                modref_add_object(domain, sym_at(state, owner), EFFECT_CHANGE, 0, 0);
            has_unlisted = true;
            if (!is_pointer || !is_zeroed)
                continue;
            cell.value = VALUE_UNKNOWN;
        }
        Typed place =
            naming_load(writer->exporter, placed.value, value_add_offsets(cell.offset, -placed.offset),
                        is_pointer, domain_path(domain, own)->name);
        if (place.path)
            write_value(writer, place, cell.value, true, depth, (Witness){cell.instr + 1, 0, 0});
    }
    if (has_unlisted && is_zeroed && !access_path)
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

static void write_typestate(Writer *writer, const Sym *owner, PathId path, const Cell *cell) {
    const Sym *sym = sym_at(writer->state, cell->value.sym);
    const Typestate *typestate = sym->kind == KIND_TYPESTATE ? sym->typestate : NULL;
    if (!typestate || (owner->access_path && typestate_is_declared(writer->domain, owner->access_path,
                                                                   cell->offset, typestate->dimension)))
        return;
    const Term *from = typestate->initial ? typestate->initial : term_any();
    bool is_inexact =
        (sym->flags & SYM_SUPPRESSED) || (sym->inexact & INEXACT_STATE) || sym->ownership.references;
    const Term *to = is_inexact ? term_any() : typestate->current;
    if (unify_same(from, to) && typestate->initial)
        to = NULL;
    bool is_declared = is_named(writer, owner) && typestate_is_own(writer->domain, owner->access_path,
                                                                   cell->offset, typestate->dimension);
    if (is_declared || sym_is_killed(owner) || (to && term_contains(to, TERM_RIGID)))
        to = NULL;
    if (owner->access_path && !cell->offset &&
        !typestate_is_own(writer->domain, owner->access_path, 0, typestate->dimension))
        path = naming_part(writer->exporter, naming_access_path(writer->exporter, owner->access_path), 0);
    Clause clause = {.kind = CLAUSE_IS,
                     .a = path,
                     .dimension = typestate->dimension,
                     .final = typestate->final,
                     .witness = trace_witness(typestate->needed && !typestate_is_held(sym) ? typestate->needed
                                                                                           : sym->born)};
    if (typestate->tested && !term_contains(typestate->tested, TERM_RIGID)) {
        clause.from = unify_closed(typestate->tested);
        exporter_add(writer->exporter, clause);
    }
    clause.kind = CLAUSE_CAP;
    clause.flags = sym->flags & SYM_REENTRANT ? CLAUSE_MAYBE : 0;
    clause.from = to && term_contains(to, TERM_VARIABLE) && !term_contains(from, TERM_RIGID)
                      ? unify_map(from, binding, writer)
                      : unify_closed(from);
    clause.to = to ? unify_map(to, bound, writer) : NULL;
    if (clause.from != term_any() || (clause.to && (owner->access_path || clause.to != term_any())))
        exporter_add(writer->exporter, clause);
}

static void write_kill(Writer *writer, const Sym *sym, PathId path, Clause clause) {
    const Event *died = sym_is_killed(sym) ? sym->died : NULL;
    clause.kind = CLAUSE_KILL;
    clause.a = path;
    if (!died || died->number == INT32_MIN)
        clause.flags |= CLAUSE_MAYBE;
    bool is_parameter = domain_path_of(writer->domain, sym)->kind == PATH_PARAMETER;
    if (died && is_parameter && writer->exporter->outcomes->count > 1 &&
        ((sym->flags & SYM_SUPPRESSED) || domain_root(writer->domain, sym)->is_counted))
        clause.flags |= CLAUSE_COUNTED;
    if (died && died->embeddable && !clause.dimension) {
        clause.flags |= CLAUSE_EMBEDDABLE;
        clause.dimension = died->embeddable;
    }
    clause.name = died && !sym->ownership.is_contained ? died->name : NULL;
    clause.witness = trace_witness(died ? died : sym_suspected_death(sym));
    exporter_add(writer->exporter, clause);
}

static void write_in_place(Writer *writer, const Sym *owner, PathId path, const Cell *cell) {
    const Sym *resource = sym_at(writer->state, cell->value.sym);
    Clause clause = {
        .flags = CLAUSE_IN_PLACE, .a = path, .dimension = domain_cell_kind_name(writer->domain, cell->kind)};
    bool ends_the_callers =
        resource->kind == KIND_VALUE ? sym_may_be_killed(resource) : resource->flags & SYM_CHANGED;
    if (is_behind_contract(writer->domain, owner->access_path))
        return;
    if (ends_the_callers && owner->access_path)
        write_kill(writer, resource, path, clause);
    if (resource->kind == KIND_FRESH && !sym_is_killed(resource)) {
        clause.kind = CLAUSE_FRESH;
        clause.flags |= (resource->born->clause_flags & CLAUSE_RECLAIMED) |
                        (sym_may_be_owned(resource) ? 0 : CLAUSE_UNOWED) |
                        (sym_is_weakly_owned(resource) ? CLAUSE_MAYBE : 0);
        clause.name = resource->born->name;
        clause.witness = trace_witness(resource->born);
        exporter_add(writer->exporter, clause);
    }
}

static void write_edge(Writer *writer, const Sym *owner, PathId path, const Cell *cell) {
    static const uint8_t kinds[] = {
        [CELL_HELD] = CLAUSE_HOLDS, [CELL_OWNED] = CLAUSE_OWNS, [CELL_DEPENDS] = CLAUSE_REACHES};
    SymId id = value_object(writer->state, cell->value);
    if (cell->kind == CELL_REST || (cell->flags & CELL_ASSUMED) || id < SYM_FIRST)
        return;
    PathId other = path_of(writer, id).value.path;
    if (!other &&
        cell->kind == CELL_OWNED) // it owns something that the caller will only meet by looking inside
        other = builder_path(&writer->exporter->builder,
                             (Path){.kind = PATH_DEEP, .is_pointer = true, .parent = path});
    if (other && !(is_named(writer, sym_at(writer->state, id)) &&
                   (is_named(writer, owner) || cell->kind != CELL_DEPENDS)))
        exporter_add(
            writer->exporter,
            (Clause){.kind = kinds[cell->kind], .a = path, .b = other, .witness = {cell->instr + 1, 0, 0}});
    else if (!other)
        escape_value(writer->domain, writer->state, cell->value);
}

static void write_attached(Writer *writer, SymId id) {
    const State *state = writer->state;
    const Sym *sym = sym_at(state, id);
    uint32_t first = cell_seek(state, id, CELL_HELD, INT32_MIN);
    if ((!sym->ownership.references && !cell_belongs(state, first, id)) || sym_is_nothing(sym))
        return;
    Placed placed = path_of(writer, id);
    for (uint32_t i = 0; placed.value.path && !is_named(writer, sym) && i < sym->ownership.references; i++)
        exporter_add(
            writer->exporter,
            (Clause){.kind = CLAUSE_RETAIN, .a = placed.value.path, .witness = trace_witness(sym->born)});
    for (uint32_t i = first; placed.value.path && cell_belongs(state, i, id); i++) {
        const Cell *cell = &state->cells.at[i];
        if (cell_kind_is_typestate(cell->kind))
            write_typestate(writer, sym, path_at(writer, placed, cell->offset), cell);
        else if (cell_kind_is_in_place(cell->kind))
            write_in_place(writer, sym, path_at(writer, placed, cell->offset), cell);
        else
            write_edge(writer, sym, placed.value.path, cell);
    }
}

// A declared KILL gains what the body shows it to come down to.
static void explain_declared_kill(Writer *writer, const Sym *sym) {
    ContractBuilder *builder = &writer->exporter->builder;
    PathId path = naming_access_path(writer->exporter, sym->access_path).path;
    for (uint32_t i = 0; i < builder->clauses.count; i++) {
        Clause *clause = &builder->clauses.at[i];
        if (clause->kind == CLAUSE_KILL && clause->a == path && !clause->witness.instr &&
            !(clause->flags & CLAUSE_IN_PLACE)) {
            clause->name = clause->name ? clause->name : sym->died->name;
            clause->witness = trace_witness(sym->died);
        }
    }
}

// KILL(deep(p)) says it already.
static bool dies_with_its_container(const Writer *writer, const Sym *sym) {
    EACH_SYM(id, writer->state) {
        const Sym *other = sym_at(writer->state, id);
        if (other != sym && sym_is_killed(other) && sym_is_killed(sym) && other->died == sym->died &&
            domain_path_of(writer->domain, other)->kind == PATH_DEEP &&
            domain_path_of(writer->domain, sym)->depth)
            return true;
    }
    return false;
}

static void write_ownership(Writer *writer, SymId id) {
    const Sym *sym = sym_at(writer->state, id);
    if (!(sym_may_be_killed(sym) || sym->ownership.is_kept) || sym_is_nothing(sym))
        return;
    if (is_named(writer, sym) && !(domain_path_of(writer->domain, sym)->flags & INPUT_ASSIGNED)) {
        if (sym_is_killed(sym))
            explain_declared_kill(writer, sym);
        return;
    }
    if (dies_with_its_container(writer, sym))
        return;
    Typed path = naming_access_path(writer->exporter, sym->access_path);
    int32_t offset = sym_is_killed(sym) && sym->died->number != INT32_MIN ? sym->died->number : 0;
    if (sym_may_be_killed(sym))
        write_kill(
            writer, sym, naming_offset(writer->exporter, path, offset),
            (Clause){.flags = is_behind_contract(writer->domain, sym->access_path) ? CLAUSE_MAYBE : 0});
    if (sym->ownership.is_kept && !sym_is_killed(sym))
        exporter_add(writer->exporter, (Clause){.kind = CLAUSE_KEEPS, .a = path.path});
}

void export_outcome(Exporter *exporter, State *state, bool says_result_range) {
    Domain *domain = exporter->domain;
    Writer writer;
    writer.exporter = exporter;
    writer.domain = domain;
    writer.state = state;
    writer.placed = arena_alloc(domain->arena, state->syms.count * sizeof(Placed));
    writer.first_clause = exporter->builder.clauses.count;
    writer.first_variable = exporter->variable_count;
    writer.variable_count = 0;
    writer.is_declared = false;
    Value result = state->regs[0];
    bool has_result = ir_type(domain->unit, domain->result_type)->kind != IR_TYPE_VOID;
    bool is_inside = sym_at(state, result.sym)->op == OP_INSIDE; // of an object that may get its name later
    if (domain->declares_result) {
        if (!sym_at(state, value_object(state, result))->access_path)
            escape_contents(domain, state, (Region){result, 0});
        if (says_result_range && !domain->returns_aggregate)
            write_range(&writer, naming_result(exporter).path, value_range(state, result), false,
                        (Witness){0});
    } else if (domain->returns_aggregate && result.sym >= SYM_FIRST) {
        writer.placed[result.sym] = (Placed){.value = naming_result(exporter)};
        write_contents(&writer, result.sym, 0);
    } else if (has_result && !is_inside) {
        write_value(&writer, naming_result(exporter), result, says_result_range, 0, (Witness){0});
    }
    EACH_SYM(id, state) {
        writer.is_declared = is_behind_contract(domain, sym_at(state, id)->access_path);
        if (domain_is_input(domain, sym_at(state, id)) &&
            cell_belongs(state, cell_seek(state, id, 0, INT32_MIN), id))
            write_contents(&writer, id, 0);
    }
    writer.is_declared = false;
    if (has_result && is_inside && !domain->declares_result)
        write_value(&writer, naming_result(exporter), result, says_result_range, 0, (Witness){0});
    EACH_SYM(id, state)
        if (sym_at(state, id)->kind != KIND_TYPESTATE)
            write_attached(&writer, id);
    EACH_SYM(id, state)
        if (domain_is_input(domain, sym_at(state, id)))
            write_ownership(&writer, id);
    // What was described as new may since have turned out to hang from something that is left out.
    EACH_SYM(id, state)
        if (writer.placed[id].is_owned && !sym_may_be_owned(sym_at(state, id)))
            exporter_add(exporter, (Clause){.kind = CLAUSE_KEEPS, .a = writer.placed[id].value.path});
    exporter->variable_count += writer.variable_count;
}
