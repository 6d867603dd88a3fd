// Keeps states small where their details are unlikely to matter. All of this only forgets.
#pragma once
#include "analysis/flow/solver.h"

// Forgets numbers in shared memory, and what tests have shown of inputs.
void trim_facts(Solver *solver, State *state);
// Forgets the numbers in registers, so that a loop needs no second lap to learn that they change.
void trim_counters(Solver *solver, State *state);
// Turns what has happened to resources in the inputs' memory into "may have been changed or released".
// It spares those less than 'depth' loads away from a parameter, and those that the function has in hand.
void trim_resources(Solver *solver, State *state, uint8_t depth);
// Describes a new list or tree by its first node alone, or the summary of a recursion would never settle.
void trim_recursion(Solver *solver, State *state);
// A member that is dead is usually guarded by a flag, so it is forgotten where the object's numbers are.
void trim_dead_members(Solver *solver, State *state);
// Lists at most so many stores to the inputs that involve no resource.
void trim_stores(Solver *solver, State *state, uint32_t limit);
// Forgets what was stored in the globals that were met first, if there are more such stores than the limit.
void trim_globals(Solver *solver, State *state, uint32_t limit);
