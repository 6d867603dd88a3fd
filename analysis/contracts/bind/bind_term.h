// From a term's syntax to a closed Term.
#pragma once
#include "analysis/contracts/bind/binder.h"

typedef struct TermContext {
    TypeRef type;
    const Dimension *dimension; // of the states at the heads of the terms so far
    Protocol *protocol;         // whose body this is
    bool is_closed;             // takes no variable and no parameter
    bool is_exact;              // every name is a state
} TermContext;

const Term *bind_term(Binder *binder, TermContext *context, const Node *node);
const Dimension *bind_term_own_state(const Binder *binder, TypeRef type, Atom name); // NULL if it has none
const Dimension *bind_term_state(Binder *binder, TypeRef type, const Node *name);
