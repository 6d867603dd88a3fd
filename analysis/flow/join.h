// Joins two states into one that holds for the paths of both, and says what that costs.
//
// Both are walked in step from their registers and inputs. Each pair of symbols that is met in the same
// place becomes one symbol of the result. A symbol that is met with two partners has lost an alias.
#pragma once
#include "analysis/flow/solver.h"

typedef enum Cost {
    COST_NONE,
    COST_FACTS,
    COST_ALIAS,    // between values that are no resource, as far as is known
    COST_ADOPTION, // a resource on one side and NULL on the other
    COST_RESOURCE,
    COST_TOO_HIGH,
} Cost;

typedef struct JoinOptions {
    Cost limit;   // gives up as soon as the cost is higher
    bool widen;   // the first state has been round this loop before
    bool cut;     // and so often that nothing more may be added to it
    bool at_exit; // the states will become a summary
} JoinOptions;

typedef struct Joined {
    State *state; // NULL if it costs too much
    Cost cost;
    uint32_t differences;
    bool changed[2]; // the result says less than this side did
    bool is_lossless, is_widened;
} Joined;

// Both must be collected. They are left as they are, but for hints. Call join_accept before the next join if
// the result is kept; the caller drops it otherwise.
Joined join_states(Solver *solver, State *first, State *second, JoinOptions options);
void join_accept(Solver *solver, State *joined);
void join_space_free(struct JoinSpace *space);

// blend.c: one symbol from two. The sides are copies whose ranges are in the result's terms.
typedef struct Blend {
    Sym sym;
    Cost cost;
    bool differs, is_exact, changed[2];
    bool releases; // the sites of both sides can no longer be told from what is released
    bool wants_exact;
} Blend;

void blend_syms(const Solver *solver, const Sym *sides, const bool *is_void, JoinOptions options,
                Blend *blend);
