// Arithmetic and conditions: the cheap facts that tell one path from another.
#pragma once
#include "analysis/flow/solver.h"

typedef enum Truth {
    TRUTH_FALSE,
    TRUTH_TRUE,
    TRUTH_EITHER
} Truth;

typedef struct Test {
    uint8_t comparison; // IR_EQ to IR_GE, which are in the order of Comparison
    bool is_unsigned;
    Value a, b;
} Test;

static inline Test test_nonzero(Value value) {
    return (Test){IR_NE, false, value, value_constant(0)};
}

Test test_negated(Test test);
Truth facts_decide(State *state, Test test);
// These return false if the path cannot be taken.
bool facts_assume(Solver *solver, State *state, Test test);
bool facts_confine(Solver *solver, State *state, Value value, const Range *range);

// A pointer that a test has found equal to this one, or 0.
SymId facts_equal(const State *state, SymId id);

// A value with a name of its own: what is SYM_UNKNOWN gets a symbol.
Value facts_named(State *state, Value value);
// The constant, if the value can be only one.
Value facts_settled(const State *state, Value value);
Value facts_binary(Solver *solver, State *state, IrBinary op, bool is_unsigned, Value a, Value b);
Value facts_narrow(State *state, Value value, int bits, bool is_unsigned);

// base + index * size, in an array that ends 'extent' bytes after base if that is not 0.
Value facts_element(State *state, Value base, Value index, int32_t size, uint32_t extent);
Value facts_somewhere_in(State *state, Value base);

SymId facts_find(const State *state, uint8_t op, Value a, Value b, int32_t number); // 0 if there is none
SymId facts_make(State *state, uint8_t op, Value a, Value b, int32_t number);
