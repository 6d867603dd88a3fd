// The clauses that hold however the function returns: what it uses, changes, keeps and calls.
#include "analysis/summaries/exporter.h"

enum {
    MAX_LISTED_USES = 8,
    MAX_LISTED_GLOBALS = 6,
    MAX_GUARDED_USES = 4
};

static bool is_global(const Solver *solver, OriginId id) {
    return solver_origin(solver, solver_origin(solver, id)->root)->kind == PATH_GLOBAL;
}

static bool is_below(const Solver *solver, OriginId id, OriginId above) {
    while (id && id != above)
        id = solver_origin(solver, id)->parent;
    return id != 0;
}

static bool says_as_much(const Touch *wide, const Touch *narrow) {
    if (wide->kind == CLAUSE_FORGETS)
        return narrow->kind == CLAUSE_FORGETS || narrow->kind == CLAUSE_KEEPS ||
               narrow->kind == CLAUSE_CHANGES;
    return wide->kind == narrow->kind && !wide->other && (wide->flags & ~narrow->flags) == 0;
}

static bool is_covered(const Solver *solver, const Touch *touch) {
    const Origin *own = solver_origin(solver, touch->origin);
    const Origin *root = solver_origin(solver, own->root);
    bool is_vague = touch->kind == CLAUSE_CHANGES || touch->kind == CLAUSE_USES;
    // What it may read serves only to check effects, and those of unknown code are unknown anyway.
    if (touch->kind == CLAUSE_USES && (solver->flags & CONTRACT_OPAQUE))
        return true;
    if (own->flags & ORIGIN_BY_VALUE && touch->kind == CLAUSE_CHANGES)
        return true;
    if (root->kind == PATH_GLOBAL && (is_vague || !(root->flags & ORIGIN_PRIVATE)) && !touch->other &&
        ((solver->flags & CONTRACT_CHANGES_GLOBALS) ||
         ((solver->flags & CONTRACT_OPAQUE) && !(root->flags & ORIGIN_PRIVATE))))
        return true;
    for (uint32_t i = 0; i < solver->touches.count; i++) {
        const Touch *other = &solver->touches.at[i];
        const Origin *wide = solver_origin(solver, other->origin);
        if (other == touch || !says_as_much(other, touch) || other->size || other->offset)
            continue;
        if (other->origin == touch->origin)
            return true;
        bool reaches_down = other->kind == CLAUSE_FORGETS || other->kind == CLAUSE_KEEPS;
        if (wide->kind == PATH_DEEP
                ? wide->parent != touch->origin && is_below(solver, touch->origin, wide->parent)
                : reaches_down && is_below(solver, touch->origin, other->origin))
            return true;
    }
    return false;
}

static void write_touch(Exporter *exporter, Touch touch) {
    Solver *solver = exporter->solver;
    const Origin origin = *solver_origin(solver, touch.origin);
    bool is_fate = touch.kind == CLAUSE_KEEPS || touch.kind == CLAUSE_FORGETS || touch.kind == CLAUSE_KILL;
    if (is_fate && (origin.flags & ORIGIN_NAMED)) {
        // What is declared of the value stands. Its contents go as the body has it.
        if (!(origin.flags & ORIGIN_POINTER))
            return;
        if (touch.kind == CLAUSE_FORGETS)
            exporter_add(exporter, (Clause){.kind = CLAUSE_CHANGES,
                                            .flags = CLAUSE_WHOLE,
                                            .a = naming_origin(exporter, touch.origin).path});
        touch = (Touch){.kind = CLAUSE_KEEPS, .origin = origin_deep(&solver->origins, touch.origin)};
    }
    PathId a = naming_offset(exporter, naming_origin(exporter, touch.origin), touch.offset);
    PathId b = naming_offset(exporter, naming_origin(exporter, touch.other), touch.other_offset);
    exporter_add(exporter, (Clause){.kind = touch.kind,
                                    .flags = touch.flags,
                                    .a = a,
                                    .b = b,
                                    .high = (int32_t)touch.size,
                                    .witness = touch.witness});
}

static uint8_t guarded_group(Exporter *exporter, const Use *use) {
    Conditions conditions = {.count = 0};
    for (uint32_t i = 0; i < use->guard_count; i++)
        naming_range(&conditions, naming_origin(exporter, use->guards[i].origin).path, 0,
                     &use->guards[i].range);
    const ContractBuilder *builder = &exporter->builder;
    if (!conditions.count)
        return 0;
    return builder->groups.count < BUILDER_MAX_GROUPS
               ? builder_group(&exporter->builder, GROUP_WHEN, conditions.at, conditions.count)
               : 0;
}

static void write_uses(Exporter *exporter) {
    Solver *solver = exporter->solver;
    uint32_t globals = 0;
    for (uint32_t i = 0; i < solver->uses.count; i++)
        globals += solver_origin(solver, solver->uses.at[i].origin)->kind == PATH_GLOBAL;
    if (globals > MAX_LISTED_GLOBALS || (solver->flags & (CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS)))
        solver->flags |= CONTRACT_READS_GLOBALS;
    uint32_t listed = 0;
    uint32_t guarded = 0;
    for (int depth = 0; depth <= ORIGIN_MAX_DEPTH; depth++) {
        for (uint32_t i = 0; i < solver->uses.count; i++) {
            const Use *use = &solver->uses.at[i];
            const Origin *origin = solver_origin(solver, use->origin);
            if (origin->depth != depth ||
                (origin->kind == PATH_GLOBAL && (solver->flags & CONTRACT_READS_GLOBALS)) ||
                (depth > 1 && is_global(solver, use->origin)) ||
                (depth && (listed == MAX_LISTED_USES || (use->guard_count && guarded == MAX_GUARDED_USES))))
                continue;
            listed += depth != 0;
            guarded += depth && use->guard_count;
            exporter->group = guarded_group(exporter, use);
            exporter_add(exporter, (Clause){.kind = CLAUSE_USES,
                                            .a = naming_origin(exporter, use->origin).path,
                                            .witness = use->witness});
        }
    }
    exporter->group = 0;
}

static bool is_always_called(const Solver *solver, OriginId function) {
    for (uint32_t i = 0; i < solver->outcomes.count; i++) {
        const State *state = solver->outcomes.at[i];
        SymId id = sym_find(state, function);
        if (!id || !((sym_at(state, id)->flags & SYM_CALLED) || sym_is_nothing(sym_at(state, id))))
            return false;
    }
    return true;
}

static void write_call(Exporter *exporter, const Called *called) {
    const Solver *solver = exporter->solver;
    ContractBuilder *builder = &exporter->builder;
    if (solver_origin(solver, called->function)->flags & ORIGIN_NAMED)
        return;
    uint32_t alike = 0;
    for (uint32_t i = 0; i < solver->called_count; i++)
        alike += solver->called[i].function == called->function;
    bool is_certain = is_always_called(solver, called->function) && (alike == 1 || solver->graph->count == 1);
    Clause clause = {.kind = CLAUSE_CALLS,
                     .flags = called->flags | (is_certain ? 0 : CLAUSE_MAYBE),
                     .a = naming_origin(exporter, called->function).path,
                     .first_argument = (uint16_t)builder->arguments.count,
                     .argument_count = (uint16_t)called->count,
                     .witness = called->witness};
    for (uint32_t i = 0; i < called->count; i++) {
        Typed argument = naming_origin(exporter, called->arguments[i]);
        bool is_pointer = builder->paths.at[argument.path].is_pointer;
        PathId path =
            is_pointer || !called->offsets[i] ? naming_offset(exporter, argument, called->offsets[i]) : 0;
        VEC_PUSH(builder->arguments, path);
    }
    // Where the outcomes still show on which paths it is called, each says so for itself.
    bool is_per_outcome = !is_certain && alike == 1 && !solver->has_joined_calls &&
                          solver->outcomes.count > 1 && !solver->declared;
    clause.flags = is_per_outcome ? called->flags : clause.flags;
    for (uint32_t i = 0; is_per_outcome && i < solver->outcomes.count; i++) {
        exporter->group = (uint8_t)(i + 1);
        if (sym_at(solver->outcomes.at[i], sym_find(solver->outcomes.at[i], called->function))->flags &
            SYM_CALLED)
            exporter_add(exporter, clause);
    }
    exporter->group = 0;
    if (!is_per_outcome)
        exporter_add(exporter, clause);
}

void touches_export(Exporter *exporter) {
    Solver *solver = exporter->solver;
    write_uses(exporter);
    for (uint32_t i = 0; i < solver->touches.count; i++)
        if (!is_covered(solver, &solver->touches.at[i]))
            write_touch(exporter, solver->touches.at[i]);
    for (uint32_t i = 0; i < solver->called_count; i++)
        write_call(exporter, &solver->called[i]);
}
