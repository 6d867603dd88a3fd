// The symbols of a state: how to add one, and what it claims.
#pragma once
#include "analysis/domain/state/state.h"

// Adding a symbol or a cell moves the others.
SymId sym_new(State *state, SymKind kind, uint32_t flags);
SymId sym_find(const State *state, AccessPathId access_path); // 0 if the state has none
SymId sym_add_access_path(State *state, const AccessPaths *access_paths, AccessPathId access_path);
SymId sym_of_access_path(State *state, const AccessPaths *access_paths, AccessPathId access_path);

static inline Sym *sym_at(const State *state, SymId id) {
    return &state->syms.at[id];
}

// NULL, an error code and a standard descriptor are no resource.
static inline bool sym_is_nothing(const Sym *sym) {
    return sym->range.high <= 2;
}

static inline bool sym_may_be_owned(const Sym *sym) {
    return ownership_may_own(sym->ownership);
}

static inline bool sym_must_be_owned(const Sym *sym) {
    return sym->ownership.status == OWN_OWNED;
}

// It is owned on some of the state's paths, if any: a leak only if no path at all releases it.
static inline bool sym_is_weakly_owned(const Sym *sym) {
    return ownership_is_weakly_owned(sym->ownership);
}

static inline bool sym_is_killed(const Sym *sym) {
    return sym->ownership.status == OWN_KILLED;
}

static inline bool sym_is_weakly_killed(const Sym *sym) {
    return ownership_is_weakly_killed(sym->ownership);
}

static inline bool sym_may_be_killed(const Sym *sym) {
    return sym_is_killed(sym) || sym_is_weakly_killed(sym);
}

// To use it is surely wrong, and that has not been reported.
static inline bool sym_is_reportably_killed(const Sym *sym) {
    return sym_is_killed(sym) && !(sym->flags & SYM_SUPPRESSED);
}

static inline bool sym_is_owned_or_killed(const Sym *sym) {
    return sym_may_be_owned(sym) || sym_is_killed(sym);
}

static inline bool sym_is_dead(const Sym *sym) {
    return sym_is_killed(sym) && !sym_is_nothing(sym);
}

static inline bool sym_is_inexact(const Sym *sym) {
    return sym->inexact || ownership_is_inexact(sym->ownership);
}

// It is on the heap or of unknown storage, and so can be killed.
static inline bool sym_is_releasable(const Sym *sym) {
    return sym->kind == KIND_VALUE || sym->kind == KIND_FRESH;
}

static inline bool sym_is_on_stack(const Sym *sym) {
    return sym->kind == KIND_LOCAL || sym->kind == KIND_STACK;
}

// The function itself has made it.
static inline bool sym_is_new_object(const Sym *sym) {
    return sym->kind == KIND_FRESH || sym_is_on_stack(sym);
}

// It has no contents that a function could change or keep.
static inline bool sym_is_no_object(const Sym *sym) {
    return sym->kind == KIND_FUNCTION || sym->kind == KIND_TYPESTATE;
}

// Where it was killed on some of the paths that the state stands for, or NULL.
static inline const Event *sym_suspected_death(const Sym *sym) {
    bool is_open = sym_is_weakly_killed(sym) && !(sym->flags & SYM_SUPPRESSED);
    return is_open && sym_is_releasable(sym) && sym->died && sym->died->kind == EVENT_KILLED ? sym->died
                                                                                             : NULL;
}

// No code but this function's can reach it.
static inline bool sym_is_private(const Sym *sym) {
    return sym_is_new_object(sym) && !sym->ownership.is_exposed;
}

#define EACH_SYM(id, state) for (SymId id = SYM_FIRST; (id) < (state)->syms.count; (id)++)
