// The clauses on types: dimensions of states, final states, duals and protocols.
#pragma once
#include "analysis/contracts/bind/problem.h"

void bind_states(Bindings *bindings);
