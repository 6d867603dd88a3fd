// What a path takes on trust, and what that is worth. docs/rules.md lists the assumptions.
#pragma once
#include "analysis/confirm/replay.h"

Assumptions verdict_assumptions(Replay *replay, const Hit *hit);
// The assumption that keeps a finding from being confirmed, or ASSUMES_NOTHING.
AssumptionKind verdict_weigh(const Assumptions *assumptions);
const char *verdict_helper(const Hit *hit, const Assumptions *assumptions); // as in FlowFinding
