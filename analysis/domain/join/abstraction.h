// Abstraction: keeps states small where their details are unlikely to matter.
#pragma once
#include "analysis/domain/context/domain.h"

// Forgets numbers in shared memory, and what tests have shown of inputs.
void abstraction_drop_facts(Domain *domain, State *state);
// Forgets what was stored in the globals that were met first, if there are more such stores than the limit.
void abstraction_limit_globals(Domain *domain, State *state, uint32_t limit);
// Forgets the numbers in registers, so that a loop needs no second iteration to learn that they change.
void abstraction_drop_counters(Domain *domain, State *state);
// Turns what has happened to resources in the inputs' memory into "may have been changed or released".
// It spares those less than 'depth' loads away from a parameter, and those that its locals reach.
void abstraction_limit_resources(Domain *domain, State *state, uint8_t depth);
// Describes a new list or tree by its first node alone, or the summary of a recursion would never settle.
void abstraction_fold_recursion(Domain *domain, State *state);
// A member that is dead is usually guarded by a flag, so it is forgotten where the object's numbers are.
void abstraction_drop_dead_members(Domain *domain, State *state);
// Lists at most so many stores to the inputs that involve no resource.
void abstraction_limit_stores(Domain *domain, State *state, uint32_t limit);
