// Finds which symbols and cells of two states stand in the same place, for one join.
#pragma once
#include "analysis/domain/join/join.h"

// Pair i becomes symbol SYM_FIRST + i of the result, which is side[k] + shift[k] on side k.
typedef struct Pair {
    SymId side[2];
    int32_t shift[2];
    uint32_t next[2]; // 1 + the previous pair with this side's symbol
    bool is_inside;   // it only points into the pair of the sides' objects
} Pair;

typedef struct JoinSpace {
    VEC(Pair) pairs;
    VEC(uint32_t) last[2];        // by symbol: 1 + the last pair that it is in
    VEC(uint32_t) first_cell[2];  // by symbol, or UINT32_MAX
    VEC(SymId) by_access_path[2]; // all 0 between joins
    VEC(const Event *) released;
    VEC(uint64_t) sites; // the same, as a set of instructions
    VEC(AccessPathId) aliased, kept;
    bool wants_exact, joins_calls;
} JoinSpace;

typedef struct Join {
    Domain *domain;
    JoinSpace *space;
    JoinOptions options;
    State *side[2], *out;
    uint32_t own_syms[2]; // symbols past these were made for the join alone
    Joined result;
    bool is_exact;
} Join;

// The pair of the symbol with itself unshifted, or NULL.
const Pair *pairing_first(const Join *join, int side, SymId id);
SymId pairing_input(Join *join, int side, AccessPathId access_path);
// What is found through a NULL pointer does not exist either.
bool pairing_is_void(const Join *join, int side, SymId id);
Value pairing_values(Join *join, Value a, Value b);
// The value as the other side would know it, if it had the place that holds the value.
Value pairing_mirror(Join *join, int side, Value value);
// For a pair whose cells are not worth keeping.
void pairing_drop_cells(Join *join, const Pair *pair);
// Joins the cells of pair 'index' into the result.
void pairing_cells(Join *join, uint32_t index);

static inline void pairing_charge(Join *join, Cost cost) {
    join->result.cost = cost > join->result.cost ? cost : join->result.cost;
}

// Something that only this side knew is dropped.
static inline void pairing_forget(Join *join, int side, Cost cost) {
    join->result.changed[side] = true;
    join->result.differences++;
    join->is_exact = false;
    pairing_charge(join, cost);
}
