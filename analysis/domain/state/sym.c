// The symbols of a state: how to add one, and what it claims.
//
// Invariant: a state has at most one symbol for each access path. Adding a symbol moves the others, so a
// pointer to one does not outlast that.
#include "analysis/domain/state/sym.h"

#include <assert.h>

enum {
    LOWEST_ADDRESS = 4096
};

SymId sym_new(State *state, SymKind kind, uint32_t flags) {
    bool is_address =
        kind == KIND_LOCAL || kind == KIND_STACK || kind == KIND_STATIC || kind == KIND_FUNCTION;
    VEC_PUSH(state->syms, (Sym){.range = is_address ? range_between(LOWEST_ADDRESS, INT32_MAX) : range_any(),
                                .flags = (uint16_t)(flags | (is_address ? SYM_POINTER : 0)),
                                .kind = (uint8_t)kind,
                                .op = OP_NONE});
    return state->syms.count - 1;
}

SymId sym_find(const State *state, AccessPathId access_path) {
    EACH_SYM(id, state)
        if (sym_at(state, id)->access_path == access_path)
            return id;
    return 0;
}

SymId sym_add_access_path(State *state, const AccessPaths *access_paths, AccessPathId access_path) {
    assert(access_path && !sym_find(state, access_path));
    const AccessPath *about = access_path_at(access_paths, access_path);
    SymKind kind = about->kind == PATH_GLOBAL ? KIND_STATIC : KIND_VALUE;
    SymId id = sym_new(state, about->kind == PATH_LOCAL ? KIND_LOCAL : kind,
                       about->flags & INPUT_POINTER ? SYM_POINTER : 0);
    sym_at(state, id)->access_path = access_path;
    return id;
}

SymId sym_of_access_path(State *state, const AccessPaths *access_paths, AccessPathId access_path) {
    SymId id = sym_find(state, access_path);
    return id ? id : sym_add_access_path(state, access_paths, access_path);
}
