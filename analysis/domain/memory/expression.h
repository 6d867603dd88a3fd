// Values that are computed from values.
#pragma once
#include "analysis/domain/context/domain.h"

// A value with a name of its own: what is SYM_UNKNOWN gets a symbol.
Value expression_named(State *state, Value value);
// The constant, if the value can be only one.
Value expression_settled(const State *state, Value value);
SymId expression_find(const State *state, uint8_t op, Value a, Value b, int32_t number); // 0 if there is none
SymId expression_make(State *state, uint8_t op, Value a, Value b, int32_t number);
Value expression_somewhere_in(State *state, Value base);
// Base + index * size, in an array that ends 'extent' bytes after base if that is not 0.
Value expression_element(State *state, Value base, Value index, int32_t size, uint32_t extent);
Value expression_binary(Domain *domain, State *state, IrBinary op, bool is_unsigned, Value a, Value b);
Value expression_narrow(State *state, Value value, int bits, bool is_unsigned);
