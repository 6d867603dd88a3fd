// The clauses that hold however the function returns: what it uses, changes, keeps and calls.
//
// This is the mod/ref set, without the entries that a wider one covers. It is written after the outcomes,
// which add to it what they cannot name.
#include "analysis/summaries/export_modref.h"

#include "analysis/domain/state/sym.h"
#include "analysis/summaries/naming.h"

static bool is_global(const Domain *domain, AccessPathId id) {
    return domain_path(domain, domain_path(domain, id)->root)->kind == PATH_GLOBAL;
}

static bool says_as_much(const ModRefEntry *wide, const ModRefEntry *narrow) {
    if (wide->kind == CLAUSE_FORGETS)
        return narrow->kind == CLAUSE_FORGETS || narrow->kind == CLAUSE_KEEPS ||
               narrow->kind == CLAUSE_CHANGES;
    return wide->kind == narrow->kind && !wide->other && (wide->flags & ~narrow->flags) == 0;
}

static bool is_covered(const Domain *domain, const ModRefEntry *entry) {
    const AccessPath *own = domain_path(domain, entry->access_path);
    const AccessPath *root = domain_path(domain, own->root);
    bool is_access = entry->kind == CLAUSE_CHANGES || entry->kind == CLAUSE_USES;
    // What it may read serves only to check effects, and those of unknown code are unknown anyway.
    if (entry->kind == CLAUSE_USES && (domain->modref.flags & CONTRACT_OPAQUE))
        return true;
    if (own->flags & INPUT_BY_VALUE && entry->kind == CLAUSE_CHANGES)
        return true;
    if (root->kind == PATH_GLOBAL && (is_access || !(root->flags & INPUT_PRIVATE)) && !entry->other &&
        ((domain->modref.flags & CONTRACT_CHANGES_GLOBALS) ||
         ((domain->modref.flags & CONTRACT_OPAQUE) && !(root->flags & INPUT_PRIVATE))))
        return true;
    for (uint32_t i = 0; i < domain->modref.entries.count; i++) {
        const ModRefEntry *other = &domain->modref.entries.at[i];
        const AccessPath *wide = domain_path(domain, other->access_path);
        if (other == entry || !says_as_much(other, entry) || other->size || other->offset)
            continue;
        if (other->access_path == entry->access_path)
            return true;
        bool reaches_down = other->kind == CLAUSE_FORGETS || other->kind == CLAUSE_KEEPS;
        if (wide->kind == PATH_DEEP
                ? wide->parent != entry->access_path &&
                      access_path_is_within(&domain->access_paths, entry->access_path, wide->parent)
                : reaches_down &&
                      access_path_is_within(&domain->access_paths, entry->access_path, other->access_path))
            return true;
    }
    return false;
}

static void write_entry(Exporter *exporter, ModRefEntry entry) {
    Domain *domain = exporter->domain;
    const AccessPath access_path = *domain_path(domain, entry.access_path);
    bool is_ownership =
        entry.kind == CLAUSE_KEEPS || entry.kind == CLAUSE_FORGETS || entry.kind == CLAUSE_KILL;
    if (is_ownership && (access_path.flags & INPUT_NAMED)) {
        // What is declared of the value stands. Its contents go as the body has it.
        if (!(access_path.flags & INPUT_POINTER))
            return;
        if (entry.kind == CLAUSE_FORGETS)
            exporter_add(exporter, (Clause){.kind = CLAUSE_CHANGES,
                                            .flags = CLAUSE_WHOLE,
                                            .a = naming_access_path(exporter, entry.access_path).path});
        entry = (ModRefEntry){.kind = CLAUSE_KEEPS,
                              .access_path = access_path_deep(&domain->access_paths, entry.access_path)};
    }
    PathId a = naming_offset(exporter, naming_access_path(exporter, entry.access_path), entry.offset);
    PathId b = naming_offset(exporter, naming_access_path(exporter, entry.other), entry.other_offset);
    exporter_add(exporter, (Clause){.kind = entry.kind,
                                    .flags = entry.flags,
                                    .a = a,
                                    .b = b,
                                    .high = (int32_t)entry.size,
                                    .witness = entry.witness});
}

static uint8_t guarded_group(Exporter *exporter, const Use *use) {
    Conditions conditions = {.count = 0};
    for (uint32_t i = 0; i < use->guard_count; i++)
        naming_range(&conditions, naming_access_path(exporter, use->guards[i].access_path).path, 0,
                     &use->guards[i].range);
    const ContractBuilder *builder = &exporter->builder;
    if (!conditions.count)
        return 0;
    return builder->groups.count < BUILDER_MAX_GROUPS
               ? builder_group(&exporter->builder, GROUP_WHEN, conditions.at, conditions.count)
               : 0;
}

static void write_uses(Exporter *exporter) {
    Domain *domain = exporter->domain;
    uint32_t globals = 0;
    for (uint32_t i = 0; i < domain->modref.uses.count; i++)
        globals += domain_path(domain, domain->modref.uses.at[i].access_path)->kind == PATH_GLOBAL;
    if (globals > MAX_LISTED_GLOBALS || (domain->modref.flags & (CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS)))
        domain->modref.flags |= CONTRACT_READS_GLOBALS;
    uint32_t listed = 0;
    uint32_t guarded = 0;
    for (int depth = 0; depth <= MAX_ACCESS_PATH_DEPTH; depth++) {
        for (uint32_t i = 0; i < domain->modref.uses.count; i++) {
            const Use *use = &domain->modref.uses.at[i];
            const AccessPath *access_path = domain_path(domain, use->access_path);
            if (access_path->depth != depth ||
                (access_path->kind == PATH_GLOBAL && (domain->modref.flags & CONTRACT_READS_GLOBALS)) ||
                (depth > 1 && is_global(domain, use->access_path)) ||
                (depth && (listed == MAX_LISTED_USES || (use->guard_count && guarded == MAX_GUARDED_USES))))
                continue;
            listed += depth != 0;
            guarded += depth && use->guard_count;
            exporter->group = guarded_group(exporter, use);
            exporter_add(exporter, (Clause){.kind = CLAUSE_USES,
                                            .a = naming_access_path(exporter, use->access_path).path,
                                            .witness = use->witness});
        }
    }
    exporter->group = 0;
}

static bool is_always_called(const Exporter *exporter, AccessPathId function) {
    for (uint32_t i = 0; i < exporter->outcomes->count; i++) {
        const State *state = exporter->outcomes->at[i];
        SymId id = sym_find(state, function);
        if (!id || !((sym_at(state, id)->flags & SYM_CALLED) || sym_is_nothing(sym_at(state, id))))
            return false;
    }
    return true;
}

static void write_call(Exporter *exporter, const Called *called) {
    const Domain *domain = exporter->domain;
    ContractBuilder *builder = &exporter->builder;
    if (domain_path(domain, called->function)->flags & INPUT_NAMED)
        return;
    uint32_t alike = 0;
    for (uint32_t i = 0; i < domain->modref.called_count; i++)
        alike += domain->modref.called[i].function == called->function;
    bool is_certain = is_always_called(exporter, called->function) && (alike == 1 || domain->cfg->count == 1);
    Clause clause = {.kind = CLAUSE_CALLS,
                     .flags = called->flags | (is_certain ? 0 : CLAUSE_MAYBE),
                     .a = naming_access_path(exporter, called->function).path,
                     .first_argument = (uint16_t)builder->arguments.count,
                     .argument_count = (uint16_t)called->count,
                     .witness = called->witness};
    for (uint32_t i = 0; i < called->count; i++) {
        Typed argument = naming_access_path(exporter, called->arguments[i]);
        bool is_pointer = builder->paths.at[argument.path].is_pointer;
        PathId path =
            is_pointer || !called->offsets[i] ? naming_offset(exporter, argument, called->offsets[i]) : 0;
        VEC_PUSH(builder->arguments, path);
    }
    // Where the outcomes still show on which paths it is called, each says so for itself.
    bool is_per_outcome = !is_certain && alike == 1 && !domain->precision.has_joined_calls &&
                          exporter->outcomes->count > 1 && !domain->declared;
    clause.flags = is_per_outcome ? called->flags : clause.flags;
    for (uint32_t i = 0; is_per_outcome && i < exporter->outcomes->count; i++) {
        exporter->group = (uint8_t)(i + 1);
        if (sym_at(exporter->outcomes->at[i], sym_find(exporter->outcomes->at[i], called->function))->flags &
            SYM_CALLED)
            exporter_add(exporter, clause);
    }
    exporter->group = 0;
    if (!is_per_outcome)
        exporter_add(exporter, clause);
}

void export_modref(Exporter *exporter) {
    Domain *domain = exporter->domain;
    write_uses(exporter);
    for (uint32_t i = 0; i < domain->modref.entries.count; i++)
        if (!is_covered(domain, &domain->modref.entries.at[i]))
            write_entry(exporter, domain->modref.entries.at[i]);
    for (uint32_t i = 0; i < domain->modref.called_count; i++)
        write_call(exporter, &domain->modref.called[i]);
}
