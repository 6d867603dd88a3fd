// A value escapes when it goes where the function no longer answers for it: into memory that is not followed,
// or to a callee that keeps it.
#pragma once
#include "analysis/domain/context/domain.h"
#include "analysis/domain/memory/region.h"

// 'covered' is an access path for which the summary says the same already.
void escape_sym(Domain *domain, State *state, SymId id, Effect what, AccessPathId covered);
// The value and all that it reaches are someone else's to release.
void escape_value(Domain *domain, State *state, Value value);
// What the object holds is no certain leak.
void escape_weaken_contents(Domain *domain, State *state, SymId object);
// As escape_value, but not for 'parent', to which the value may point back.
void escape_child(Domain *domain, State *state, Value value, SymId parent);
void escape_contents(Domain *domain, State *state, Region region);
