// Elements of the caller's arrays that a parameter picks, as in table->slots[i]. They have access paths, so a
// summary can say what becomes of them.
#pragma once
#include "analysis/domain/context/domain.h"

// What the place holds if it is such an element and the array is as the caller left it. Else VALUE_UNKNOWN.
Value element_input(Domain *domain, State *state, Value at, bool is_pointer);
// The place under which the states of the object at 'at' are kept.
Value element_for_states(Domain *domain, State *state, Value at);
