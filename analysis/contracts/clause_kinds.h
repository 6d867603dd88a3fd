// Every kind of clause, once: how it is written, and the traits by which the other stages know it.
//
// What a clause does is in exec/clauses.c, and how a body is held to it in checkers/conformance.c. Both
// switch over all the kinds, so the compiler names them when a row is added that is no precondition. The
// order of the rows means nothing.
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef enum ClauseTrait {
    TRAIT_ASSIGNS = 1,      // 'a' is the place that gets a value: PATH_RETURN or a PATH_LOAD
    TRAIT_TIES = 2,         // it links 'a' and 'b', as they are after the call
    TRAIT_USES_SUBJECT = 4, // to write it is to say that the function uses 'a'
    TRAIT_ON_NEW_VALUE = 8, // if the call assigns the place 'a', the new value is meant
    TRAIT_REPEATS = 16,     // it says more when it is written twice
    TRAIT_TAKES_BYTES = 32, // BYTES may limit it: then 'high' is the count
    TRAIT_OWNERSHIP = 64,   // it says what becomes of 'a', so two declarations must agree on it
    TRAIT_MAY_KEEP_A = 128, // a body with this clause may store 'a' where it outlives the call
    TRAIT_MAY_KEEP_B = 256, // or 'b'
} ClauseTrait;

// What a note says that a function does, at the witness of such a clause.
typedef enum Deed {
    DEED_NEEDS,
    DEED_USES,
    DEED_NEEDS_STATE,
    DEED_CHANGES_STATE,
    DEED_RELEASES,
    DEED_CALLS,
    DEED_RETAINS,
    DEED_KEEPS,
    DEED_WRITES,
    DEED_ACQUIRES,
    DEED_STORES,
    DEED_RETURNS,
    DEED_OVERWRITES,
    DEED_ENDS_SCOPE,
} Deed;

// KIND(name, arguments, usage, role, deed, traits). The first four are those of a Form.
//
// The clauses that only ask something of the caller. Each goes to the checkers' 'need' at a call, and has its
// words in diagnostics/precondition_text.c.
#define PRECONDITION_KINDS(KIND)                                                                             \
    KIND(FROM, "ee", "x, p", ROLE_TIE, DEED_NEEDS, TRAIT_USES_SUBJECT)                                       \
    /* One pair. With CLAUSE_MAYBE, it is their states that would clash. */                                  \
    KIND(SEPARATE, "ee*", "a, b...", ROLE_PAIRS, DEED_NEEDS, 0)

// All the kinds.
#define CLAUSE_KINDS(KIND)                                                                                   \
    /* Reads or writes through a. read(a) and write(a) both give one. */                                     \
    KIND(USES, "e*", "p", ROLE_EACH, DEED_USES, 0)                                                           \
    /* Uses a after it has killed b. */                                                                      \
    KIND(USES_AFTER, "ee", "p, killed", ROLE_TIE, DEED_USES, 0)                                              \
    PRECONDITION_KINDS(KIND)                                                                                 \
    KIND(SCOPED, "e*", "p", ROLE_EACH, DEED_NEEDS, TRAIT_OWNERSHIP)                                          \
    /* a is in 'from'. */                                                                                    \
    KIND(IS, "et?nt", "p, State", ROLE_STATE, DEED_NEEDS, TRAIT_USES_SUBJECT | TRAIT_ON_NEW_VALUE)           \
    /* a goes from 'from' to 'to'. No 'to': it stays. FRESH(x, S) gives CAP(new x, _ -> S). */               \
    KIND(CAP, "eT?nt", "p, State -> State", ROLE_STATE, DEED_NEEDS_STATE,                                    \
         TRAIT_USES_SUBJECT | TRAIT_REPEATS | TRAIT_OWNERSHIP)                                               \
    /* Calls a with 'arguments'. */                                                                          \
    KIND(CALLS, "e*", "f(x)", ROLE_CALLS, DEED_CALLS, TRAIT_REPEATS)                                         \
    /* 'name' is the releaser that it comes down to, if that is another function. */                         \
    KIND(KILL, "e", "p", ROLE_KILL, DEED_RELEASES, TRAIT_OWNERSHIP)                                          \
    KIND(RETAIN, "e*", "p", ROLE_EACH, DEED_RETAINS,                                                         \
         TRAIT_USES_SUBJECT | TRAIT_ON_NEW_VALUE | TRAIT_REPEATS | TRAIT_OWNERSHIP | TRAIT_MAY_KEEP_A)       \
    /* a escapes, with its state and contents. With CLAUSE_MAYBE it is only alive again, as after dup2. */   \
    KIND(KEEPS, "e*", "p", ROLE_EACH, DEED_KEEPS, TRAIT_OWNERSHIP | TRAIT_MAY_KEEP_A)                        \
    /* As if a went to an unknown function: it escapes, and its state and contents are havocked. */          \
    KIND(FORGETS, "e*", "p", ROLE_EACH, DEED_KEEPS, TRAIT_TAKES_BYTES | TRAIT_MAY_KEEP_A)                    \
    /* May store to the PATH_LOAD a, or with CLAUSE_WHOLE anywhere in what a points to. */                   \
    KIND(CHANGES, "e*", "place", ROLE_EACH, DEED_WRITES, TRAIT_TAKES_BYTES)                                  \
    /* Copies c bytes (all, if c is absent) from where b points to where a points. */                        \
    KIND(COPIES, "ee?e", "to, from, size", ROLE_OPERANDS, DEED_USES, 0)                                      \
    /* Sets c bytes (all, if c is absent) at a to the value of b (zero, if b is absent). */                  \
    KIND(FILLS, "e?ee", "p, byte, size", ROLE_OPERANDS, DEED_USES, TRAIT_TAKES_BYTES)                        \
    /* 'name' lists the KILLED_BY functions, with a space between; a points 'low' bytes in. */               \
    KIND(FRESH, "e?t*", "x, State...", ROLE_FRESH, DEED_ACQUIRES, TRAIT_ASSIGNS)                             \
    /* a = b + low. */                                                                                       \
    KIND(SAME, "ee", "x, p", ROLE_ASSIGN, DEED_STORES, TRAIT_ASSIGNS | TRAIT_MAY_KEEP_B)                     \
    /* a = some value in low..high, where INT32_MIN and INT32_MAX leave that side open. */                   \
    KIND(SETS, "e?r", "x, low..high", ROLE_ASSIGN, DEED_WRITES, TRAIT_ASSIGNS)                               \
    /* a = the address of static memory. */                                                                  \
    KIND(STATIC, "e", "x", ROLE_ASSIGN, DEED_STORES, TRAIT_ASSIGNS)                                          \
    /* a = a block that ends when the caller returns. */                                                     \
    KIND(STACK, "e", "x", ROLE_ASSIGN, DEED_STORES, TRAIT_ASSIGNS)                                           \
    /* a = something that has been killed; 'name' as for KILL. */                                            \
    KIND(DEAD, "e", "x", ROLE_ASSIGN, DEED_RELEASES, TRAIT_ASSIGNS)                                          \
    KIND(REACHES, "ee*", "x, p...", ROLE_TIE, DEED_STORES, TRAIT_TIES | TRAIT_MAY_KEEP_B)                    \
    KIND(HOLDS, "ee*", "box, p", ROLE_TIE, DEED_KEEPS,                                                       \
         TRAIT_TIES | TRAIT_USES_SUBJECT | TRAIT_MAY_KEEP_A | TRAIT_MAY_KEEP_B)                              \
    KIND(OWNS, "ee*", "box, p", ROLE_TIE, DEED_KEEPS,                                                        \
         TRAIT_TIES | TRAIT_USES_SUBJECT | TRAIT_MAY_KEEP_A | TRAIT_MAY_KEEP_B)

typedef enum ClauseKind {
#define CLAUSE_ENUMERATOR(name, arguments, usage, role, deed, traits) CLAUSE_##name,
    CLAUSE_KINDS(CLAUSE_ENUMERATOR)
#undef CLAUSE_ENUMERATOR
} ClauseKind;

// The same numbers, so that the compiler checks a switch over the preconditions alone.
typedef enum PreconditionKind {
#define PRECONDITION_ENUMERATOR(name, arguments, usage, role, deed, traits)                                  \
    PRECONDITION_##name = CLAUSE_##name,
    PRECONDITION_KINDS(PRECONDITION_ENUMERATOR)
#undef PRECONDITION_ENUMERATOR
} PreconditionKind;

// PRECONDITION_KINDS(CLAUSE_CASE) is a case label for each.
#define CLAUSE_CASE(name, arguments, usage, role, deed, traits) case CLAUSE_##name:

typedef struct ClauseKindRow {
    uint16_t deed, traits;
} ClauseKindRow;

static const ClauseKindRow clause_kind_rows[] = {
#define CLAUSE_ROW(name, arguments, usage, role, deed, traits) {deed, traits},
    CLAUSE_KINDS(CLAUSE_ROW)
#undef CLAUSE_ROW
};

static inline bool clause_kind_is_valid(uint32_t kind) {
    return kind < sizeof clause_kind_rows / sizeof *clause_kind_rows;
}

// Whether it has any of the traits.
static inline bool clause_kind_has(uint32_t kind, uint32_t traits) {
    return clause_kind_rows[kind].traits & traits;
}
