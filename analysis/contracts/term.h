// States are terms. They are interned, so equal terms are the same pointer, and closed: a term carries the
// protocols and duals that it needs, and means the same in every file.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/intern.h"

enum {
    TERM_MAX_DEPTH = 256
};

typedef enum TermKind {
    TERM_ANY,       // _
    TERM_STATE,     // name(args)
    TERM_INTEGER,   // number; 'name' is the enumerator it was written as, if any
    TERM_STRING,    // name
    TERM_VARIABLE,  // ?name, told apart by 'number'. With one argument: stands only for terms that fit it
    TERM_PARAMETER, // the constant passed as parameter 'number', which is called 'name'
    TERM_EITHER,    // args[0] | args[1] | ...
    TERM_PROTOCOL,  // the protocol 'name'; args[0] is a TERM_LIST of the TERM_DEFINITIONs that it can reach
    TERM_DUAL,      // Dual(args[0]); args[1] is a TERM_LIST of bare TERM_STATEs, in pairs that swap
    TERM_LIST,
    TERM_DEFINITION, // name = args[0], in which a TERM_PROTOCOL has no argument and refers to the same list
    TERM_RIGID,      // only inside the solver: a contract's ?name, seen from the body
} TermKind;

typedef struct Term {
    uint16_t kind, count;
    uint16_t depth; // 1 for a leaf; saturates
    uint16_t kinds; // bit k is set if a term of kind k occurs in this one
    int32_t number;
    Atom name;
    const struct Term *args[];
} Term;

const Term *term_make(TermKind kind, Atom name, int32_t number, const Term *const *args, uint32_t count);
const Term *term_any(void);

static inline bool term_contains(const Term *term, TermKind kind) {
    return (term->kinds >> kind) & 1;
}

// Expands protocols and pushes Dual inwards until the head is neither. A protocol that never reaches a
// state gives term_any().
const Term *term_unfold(const Term *term);
