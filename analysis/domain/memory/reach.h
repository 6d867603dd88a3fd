// Finds the objects that a region reaches, through cells and through the access paths of inputs.
#pragma once
#include "analysis/domain/context/domain.h"
#include "analysis/domain/memory/region.h"

// Lists in domain->found the objects that can be reached from the region, without its own.
void reach_from(Domain *domain, const State *state, Region region);
