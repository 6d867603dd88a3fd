// Values: a symbol plus a constant offset.
#pragma once
#include "analysis/domain/state/sym.h"

static inline Value value_of(SymId sym) {
    return (Value){sym, 0};
}

static inline Value value_constant(int32_t number) {
    return (Value){SYM_CONSTANT, number};
}

static inline bool value_equal(Value a, Value b) {
    return a.sym == b.sym && a.offset == b.offset && a.sym != SYM_UNKNOWN;
}

static inline int32_t value_add_offsets(int32_t a, int32_t b) {
    return (int32_t)((uint32_t)a + (uint32_t)b);
}

static inline Value value_plus(Value value, int32_t offset) {
    return value.sym == SYM_UNKNOWN ? value : (Value){value.sym, value_add_offsets(value.offset, offset)};
}

static inline Range value_range(const State *state, Value value) {
    if (value.sym == SYM_CONSTANT)
        return range_of(value.offset);
    const Range *range = &sym_at(state, value.sym)->range;
    return value.offset ? range_shift(*range, value.offset) : *range;
}

// The symbol of the object that 'value' points into.
static inline SymId value_object(const State *state, Value value) {
    SymId id = value.sym;
    while (sym_at(state, id)->op == OP_INSIDE)
        id = sym_at(state, id)->a.sym;
    return id;
}

// One more than a handle is another handle, whereas a pointer stays in its object.
static inline bool value_is_other_number(const State *state, Value value) {
    return value.offset && !(sym_at(state, value.sym)->flags & SYM_POINTER);
}
