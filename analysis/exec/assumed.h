// ASSUME settles a call's outcome as far as the caller does not ask for it.
#pragma once
#include "analysis/domain/context/call.h"

// Leaves the result the values that the ASSUME 'group' allows, and those that the caller's tests tell from
// them. So 'lock(m) < 0' does not bring in the failures that give a positive code.
void assumed_restrict(Domain *domain, const Call *call, Fork *fork, uint32_t group);
