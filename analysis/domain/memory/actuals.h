// Reads a contract's paths, conditions and terms in the caller's state.
#pragma once
#include "analysis/domain/context/call.h"
#include "analysis/domain/memory/constraint.h"
#include "analysis/domain/memory/region.h"

Value actuals_place(Domain *domain, State *state, const Call *call, const Fork *fork, PathId path);
// 'fork' may be NULL before the call has a result. For deep(p), this is p.
Value actuals_value(Domain *domain, State *state, const Call *call, const Fork *fork, PathId path);
Region actuals_region(Domain *domain, State *state, const Call *call, const Fork *fork, PathId path,
                      int32_t size);
const Term *actuals_term(Domain *domain, const State *state, const Call *call, const Term *term);
Constraint actuals_condition(Domain *domain, State *state, const Call *call, const Fork *fork,
                             const Condition *condition);
Truth actuals_decide(Domain *domain, State *state, const Call *call, const Fork *fork, uint32_t group);
bool actuals_assume(Domain *domain, State *state, const Call *call, const Fork *fork, uint32_t group);
