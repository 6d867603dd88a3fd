// Says in clauses what the GNU attributes of the unit's functions mean.
#pragma once
#include "plugin/unit/unit.h"

namespace capstate {

// Covers the functions that have symbols, and may give symbols to more.
void attributes_describe(Unit &unit);

} // namespace capstate
