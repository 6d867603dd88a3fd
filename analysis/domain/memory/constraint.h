// Decides and assumes comparisons: the cheap facts that tell one path from another.
#pragma once
#include "analysis/domain/context/domain.h"
#include "analysis/domain/state/value.h"

typedef enum Truth {
    TRUTH_FALSE,
    TRUTH_TRUE,
    TRUTH_EITHER
} Truth;

typedef struct Constraint {
    uint8_t comparison; // IR_EQ to IR_GE, which are in the order of Comparison
    bool is_unsigned;
    Value a, b;
} Constraint;

Constraint constraint_negated(Constraint test);
Truth constraint_decide(State *state, Constraint test);
// Assumes that the value lies in the range. Returns false if it cannot.
bool constraint_confine(Domain *domain, State *state, Value value, const Range *range);
// A pointer that a test has found equal to this one, or 0.
SymId constraint_equal(const State *state, SymId id);
// Returns false if the path cannot be taken.
bool constraint_assume(Domain *domain, State *state, Constraint test);

static inline Constraint constraint_nonzero(Value value) {
    return (Constraint){IR_NE, false, value, value_constant(0)};
}
