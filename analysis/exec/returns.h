// A return from the function that is checked: drops its locals, and shows the checkers the state before and
// after.
#pragma once
#include "analysis/checkers/checker.h"

// It owns the state, whose register 0 holds the result.
typedef void ReturnSink(void *context, State *state);

// Finds what escapes and what is lost, and leaves the result in register 0. With 'is_aggregate', 'result' is
// an object of the solver's that holds the struct.
void returns_check(Checking *checking, State *state, Value result, bool is_aggregate);
// The same, for each outcome that the return gives. Takes the state over.
void returns_run(Checking *checking, State *state, Value result, bool is_aggregate, ReturnSink *sink,
                 void *context);
