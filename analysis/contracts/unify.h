// Matches a state that a call needs against the state that an object is in.
//
// A variable in an object's state stands for a part of the caller's state that nothing has asked about yet.
// Binding it is how a function's own needs are inferred.
#pragma once
#include "analysis/contracts/term.h"

enum {
    UNIFY_MAX_BINDINGS = 256,
    // Variables from here up belong to one call.
    UNIFY_CALL_VARIABLES = 1 << 30
};

typedef struct Binding {
    int32_t variable;
    const Term *term;
} Binding;

typedef struct Unifier {
    Binding bindings[UNIFY_MAX_BINDINGS];
    uint32_t count;
    int32_t unnamed; // how many variables have been made for '_'
    bool doubted;    // something that is not known was let pass
} Unifier;

static inline void unify_start(Unifier *unifier) {
    unifier->count = 0;
    unifier->unnamed = 0;
    unifier->doubted = false;
}

// As unify_fits, for terms that share no variables with others.
bool unify_can_be(const Term *pattern, const Term *actual);
// Whether every state that 'actual' may be fits 'pattern'. A failure leaves the bindings as they were.
bool unify_fits(Unifier *unifier, const Term *pattern, const Term *actual);
// The part of 'actual' that can fit 'pattern', or NULL.
const Term *unify_filter(Unifier *unifier, const Term *pattern, const Term *actual);
// Replaces the variables that are bound.
const Term *unify_resolve(const Unifier *unifier, const Term *term);

bool unify_same(const Term *a, const Term *b);
const Term *unify_either(const Term *a, const Term *b);

// Rebuilds a term from its leaves and variables. 'map' returns NULL to go on into the term's arguments.
typedef const Term *TermMap(void *context, const Term *term);
const Term *unify_map(const Term *term, TermMap *map, void *context);
// Without variables: each becomes its bound, or else anything.
const Term *unify_closed(const Term *term);
const Term *unify_variable(int32_t number, const Term *bound);
