// Merges the states in which a function returns into a few outcomes.
#pragma once
#include "analysis/domain/context/domain.h"

typedef struct Outcomes {
    Domain *domain;
    States states;
} Outcomes;

// Takes over a state that has been collected at an exit.
void outcomes_add(Outcomes *outcomes, State *state);
void outcomes_reduce(Outcomes *outcomes);
