// Joins two states into one that holds for the paths of both, and says what that costs.
#pragma once
#include "analysis/domain/context/domain.h"

typedef enum Cost {
    COST_NONE,
    COST_FACTS,
    COST_ALIAS, // between values that are no resource, as far as is known
    COST_NULL,  // a resource on one side and NULL on the other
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

void join_space_free(struct JoinSpace *space);
// Both must be collected. They are left as they are, but for hints. Call join_accept before the next join if
// the result is kept; the caller drops it otherwise.
Joined join_states(Domain *domain, State *first, State *second, JoinOptions options);
void join_accept(Domain *domain, State *joined);
