// The mod/ref set: what the function may use, change, keep, kill or call of its inputs, whichever way it
// returns.
//
// Invariant: it only grows, and covers every path that has been run. Past a limit an entry is widened to its
// whole parameter, or to all globals, so it stays small.
#include "analysis/domain/context/modref.h"

#include "analysis/domain/context/domain.h"
#include "analysis/domain/state/sym.h"

static const ModRefEntry forms[EFFECT_COUNT] = {
    [EFFECT_USE] = {.kind = CLAUSE_USES, .flags = CLAUSE_MAYBE},
    [EFFECT_CHANGE] = {.kind = CLAUSE_CHANGES, .flags = CLAUSE_WHOLE},
    [EFFECT_CHANGE_NUMBERS] = {.kind = CLAUSE_CHANGES, .flags = CLAUSE_WHOLE | CLAUSE_NUMBERS},
    [EFFECT_KEEP] = {.kind = CLAUSE_KEEPS},
    [EFFECT_UNKNOWN_CODE] = {.kind = CLAUSE_FORGETS},
    [EFFECT_KILL] = {.kind = CLAUSE_KILL, .flags = CLAUSE_MAYBE},
};

void modref_add(Domain *domain, ModRefEntry entry) {
    for (uint32_t i = 0; i < domain->modref.entries.count; i++) {
        const ModRefEntry *old = &domain->modref.entries.at[i];
        if (old->access_path == entry.access_path && old->kind == entry.kind && old->flags == entry.flags &&
            old->other == entry.other && old->offset == entry.offset && old->size == entry.size &&
            old->other_offset == entry.other_offset)
            return;
    }
    entry.witness = domain->at.witness;
    VEC_PUSH(domain->modref.entries, entry);
}

void modref_add_roots(Domain *domain, Roots roots, Effect what) {
    roots &= ~domain->modref.reached[what];
    domain->modref.reached[what] |= roots;
    for (; roots; roots &= roots - 1) {
        int bit = __builtin_ctzll(roots);
        if (bit == ROOT_OTHER_GLOBALS) {
            domain->modref.flags |= what == EFFECT_USE ? CONTRACT_READS_GLOBALS : CONTRACT_CHANGES_GLOBALS;
            continue;
        }
        RootBit root = domain->access_paths.bits[bit];
        AccessPathId top = domain_path(domain, root.access_path)->root;
        if (domain->modref.entries.count >= MANY_MODREF_ENTRIES &&
            domain_path(domain, top)->kind == PATH_GLOBAL) {
            domain->modref.flags |= what == EFFECT_USE ? CONTRACT_READS_GLOBALS : CONTRACT_CHANGES_GLOBALS;
            continue;
        }
        if (domain->modref.entries.count >= MANY_MODREF_ENTRIES && top != root.access_path)
            root = (RootBit){top, true};
        ModRefEntry entry = forms[what];
        entry.access_path =
            root.deep ? access_path_deep(&domain->access_paths, root.access_path) : root.access_path;
        modref_add(domain, entry);
    }
}

void modref_add_object(Domain *domain, const Sym *object, Effect what, int32_t offset, uint32_t size) {
    if (!domain_is_input(domain, object) ||
        domain->modref.entries.count >= (domain_path_of(domain, object)->kind == PATH_PARAMETER
                                             ? MAX_MODREF_ENTRIES
                                             : MANY_MODREF_ENTRIES)) {
        modref_add_roots(domain, domain_roots(domain, object, false), what);
        return;
    }
    ModRefEntry entry = forms[what];
    entry.access_path = object->access_path;
    entry.offset = offset;
    entry.size = size;
    modref_add(domain, entry);
}

// What can tell a caller that its dead pointer is not used: an argument, or a flag beside the pointer.
static bool can_guard(const Domain *domain, const Sym *sym, AccessPathId used) {
    if (!domain_is_input(domain, sym) || sym->kind != KIND_VALUE || range_is_any(&sym->range))
        return false;
    const AccessPath *access_path = domain_path_of(domain, sym);
    const AccessPath *target = domain_path(domain, used);
    bool both_global = domain_path(domain, access_path->root)->kind == PATH_GLOBAL &&
                       domain_path(domain, target->root)->kind == PATH_GLOBAL;
    bool is_near = access_path->kind == PATH_PARAMETER ||
                   (target->depth &&
                    (access_path->parent == target->parent || (both_global && access_path->depth == 1)));
    return is_near && !access_path_is_within(&domain->access_paths, used, sym->access_path);
}

static void weaken_guards(const State *state, Use *use) {
    for (uint32_t i = use->guard_count; i-- > 0;) {
        Guard *guard = &use->guards[i];
        SymId id = sym_find(state, guard->access_path);
        bool exact = false;
        guard->range = id ? range_join(&guard->range, &sym_at(state, id)->range, &exact) : range_any();
        if (range_is_any(&guard->range))
            *guard = use->guards[--use->guard_count];
    }
}

// If a caller passes one object for both, the function uses it after it has killed it.
static void order_after_kills(Domain *domain, const State *state, AccessPathId used) {
    const AccessPath *access_path = domain_path(domain, used);
    if (access_path->kind != PATH_PARAMETER || !domain_is_small(domain))
        return;
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        const AccessPath *killed = domain_path_of(domain, sym);
        if (sym_is_dead(sym) && !(sym->flags & SYM_SUPPRESSED) && domain_is_input(domain, sym) &&
            killed->depth <= MAX_USE_DEPTH && killed->root != access_path->root &&
            domain->modref.entries.count < MAX_ORDERED_USES &&
            !((killed->flags ^ access_path->flags) & INPUT_POINTER))
            modref_add(
                domain,
                (ModRefEntry){.kind = CLAUSE_USES_AFTER, .access_path = used, .other = sym->access_path});
    }
}

void modref_add_use(Domain *domain, const State *state, AccessPathId used) {
    AccessPath *access_path = domain_path(domain, used);
    if (state->has_killed_input)
        order_after_kills(domain, state, used);
    if (access_path->use) {
        weaken_guards(state, &domain->modref.uses.at[access_path->use - 1]);
        return;
    }
    if (access_path->flags & INPUT_CONSTANT)
        return;
    if (access_path->depth > MAX_USE_DEPTH || domain->modref.uses.count >= MAX_USES) {
        if (access_path->depth)
            modref_add_roots(domain, access_path_roots(&domain->access_paths, access_path->root, true),
                             EFFECT_USE);
        else if (access_path->kind == PATH_GLOBAL)
            domain->modref.flags |= CONTRACT_READS_GLOBALS;
        if (domain_path(domain, used)->kind != PATH_PARAMETER)
            return;
    }
    access_path = domain_path(domain, used);
    Use use = {.access_path = used, .witness = domain->at.witness};
    for (SymId id = state->syms.count; access_path->kind != PATH_GLOBAL && id-- > SYM_FIRST;)
        if (use.guard_count < MAX_GUARDS && can_guard(domain, sym_at(state, id), used))
            use.guards[use.guard_count++] = (Guard){sym_at(state, id)->access_path, sym_at(state, id)->range};
    VEC_PUSH(domain->modref.uses, use);
    access_path->use = (uint16_t)domain->modref.uses.count;
}
