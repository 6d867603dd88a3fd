// A function's contract. Annotations, models and inferred summaries are all this data.
//
// A contract is immutable and refers to no unit, so threads and files share it freely. Clauses belong to
// groups. Group 0 always applies. A GROUP_WHEN applies where its conditions hold. If there are
// GROUP_OUTCOMEs, each call takes exactly one of those whose conditions can hold.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/intern.h"
#include "analysis/contracts/clause_kinds.h"
#include "analysis/contracts/term.h"

// A path denotes a value as it is before the call, unless it goes through PATH_RETURN or PATH_NEW.
typedef enum PathKind {
    PATH_NONE,      // paths[0]
    PATH_PARAMETER, // argument number 'offset'; for a struct passed by value, the address of the copy
    PATH_VARARGS,   // ...: each variadic argument
    PATH_RETURN,    // the result; for a struct, its address
    PATH_SELF,
    PATH_GLOBAL,  // the address of the global 'name' ("name@unit" if static). A scalar global is a load of it
    PATH_LOAD,    // the scalar stored at parent + offset: *p, p->member, p[2]
    PATH_OFFSET,  // parent + offset: an embedded struct or array, &p->member, p - 16
    PATH_ELEMENT, // parent + a parameter times a size, which element_step packs into 'offset'
    PATH_DEEP,    // deep(parent)
    PATH_NEW,     // new(parent): what the PATH_LOAD 'parent' holds after the call
} PathKind;

typedef uint16_t PathId;

typedef struct Path {
    uint8_t kind;
    bool is_pointer;
    PathId parent; // always a lower index
    int32_t offset;
    Atom name; // of the parameter, global or member ("a.b", "fds[1]", "[2]"); NULL for a plain *p
} Path;

enum {
    ELEMENT_PARAMETERS = 64,
    ELEMENT_MAX_SIZE = 1 << 24
};

static inline int32_t element_step(int32_t size, int32_t parameter) {
    return size * ELEMENT_PARAMETERS + parameter;
}

static inline int32_t element_size(const Path *path) {
    return path->offset / ELEMENT_PARAMETERS;
}

static inline uint32_t element_parameter(const Path *path) {
    return (uint32_t)path->offset % ELEMENT_PARAMETERS;
}

typedef enum Comparison {
    COMPARE_EQ,
    COMPARE_NE,
    COMPARE_LT,
    COMPARE_LE,
    COMPARE_GT,
    COMPARE_GE,
} Comparison;

// (left & mask) compared with right + constant. A mask of 0 is no mask, and 'right' may be absent.
typedef struct Condition {
    PathId left, right;
    uint8_t comparison;
    int32_t mask, constant;
} Condition;

typedef enum GroupKind {
    GROUP_ALWAYS,
    GROUP_WHEN,
    GROUP_OUTCOME,
    GROUP_ASSUME, // has no clauses
} GroupKind;

typedef struct Group {
    uint8_t kind;
    uint16_t first_condition, condition_count; // all must hold
} Group;

enum {
    CLAUSE_MAYBE = 1,      // KILL, CALLS, FRESH, SAME, USES: not on every call, or not all of deep()
    CLAUSE_WHOLE = 2,      // see CLAUSE_CHANGES. write(p) gives USES(p) and this
    CLAUSE_IN_PLACE = 4,   // FRESH or KILL of the struct that a points to, whose storage stays: FRESH(p),
                           // FRESH(*p), KILL(s->embedded). Here a is a value, and 'dimension' the type's name
    CLAUSE_EMBEDDABLE = 8, // KILL(p), where *p is a complete struct that no declaration returns FRESH; it
                           // kills in place if *p is a variable or a member. 'dimension' is the type's name
    CLAUSE_INSIDE = 16,    // SAME: a points somewhere into b, INTO(a, b)
    CLAUSE_NOT_ZERO = 32,  // SETS
    CLAUSE_PARALLEL = 64,  // CALLS: runs beside the contract's other parallel calls
    CLAUSE_SPAWNED = 128,  // CALLS: on a thread that outlives the call, SPAWNS(f(x))
    CLAUSE_UNOWED = 256,   // FRESH: the type has FINAL, so its state alone decides whether it leaks
    CLAUSE_RECLAIMED = 512, // FRESH: the end of the process releases it. Set by every built-in model
    CLAUSE_DECLARED = 1024, // written by a person, not inferred
    CLAUSE_NUMBERS = 2048,  // with CLAUSE_WHOLE: no pointer or handle is overwritten
    CLAUSE_COUNTED = 4096,  // KILL: a count of references decides, or something else that callers know
};

// Where in its body a function does what an inferred clause says. No part of the contract's hash or text.
typedef struct Witness {
    uint32_t instr;  // 1 + the index in the function, or 0 for none
    uint16_t callee; // 1 + FlowCallee.index if that instruction is a call that does it
    uint16_t clause; // in that callee's contract
} Witness;

typedef struct Clause {
    uint8_t kind, group;
    uint16_t flags;
    PathId a, b, c;
    uint16_t first_argument, argument_count; // in Contract.arguments; path 0 is a value that is not named
    int32_t low, high; // CHANGES with CLAUSE_WHOLE, FILLS, FORGETS: only 'high' bytes, if that is not 0
    Atom name;
    Atom dimension;        // CAP, IS: "type.FirstState"
    const Term *from, *to; // variables are numbered from 0 across the contract
    const Term *final;     // the FINAL states of that dimension, if it has any
    Witness witness;
} Clause;

enum {
    CONTRACT_EFFECTS = 1,  // EFFECTS or PURE: nothing happens but what is listed
    CONTRACT_INFERRED = 2, // COMPLETE: the clauses also say all about the parameters outside 'named'
    CONTRACT_TRUSTED = 4,
    CONTRACT_NORETURN = 8,
    CONTRACT_RETURNS_TWICE = 16,
    CONTRACT_IO = 32,
    CONTRACT_OPAQUE = 64,           // runs unknown code, which may change any global that is not static
    CONTRACT_CHANGES_GLOBALS = 128, // may change globals that no clause lists
    CONTRACT_READS_GLOBALS = 256,   // may read globals that no clause lists
    CONTRACT_WAITS = 512,           // for another thread, which may change what it can reach
    CONTRACT_INEXACT = 1024,        // inferred under a budget, so no clause is sure to hold on every call
};

enum {
    CONTRACT_VARARGS_BIT = 63
};

typedef struct Contract {
    uint32_t flags;
    // Bit i: a written clause other than EFFECTS has a path that starts at parameter i. Conditions and terms
    // do not count, and neither does any clause of a contract that is written with COMPLETE.
    uint64_t named;
    const Atom *parameters;
    const Path *paths;
    const Condition *conditions;
    const Group *groups;
    const Clause *clauses; // sorted by group; within one, a place is assigned before new() of it is used
    const PathId *arguments;
    uint16_t parameter_count, path_count, condition_count, group_count, clause_count, argument_count;
} Contract;

static inline bool contract_has_outcomes(const Contract *contract) {
    for (uint32_t group = 1; group < contract->group_count; group++)
        if (contract->groups[group].kind == GROUP_OUTCOME)
            return true;
    return false;
}

// For paths that are not in a Contract yet.
static inline PathId contract_path_root_in(const Path *paths, PathId path) {
    while (paths[path].parent)
        path = paths[path].parent;
    return path;
}

static inline PathId contract_path_root(const Contract *contract, PathId path) {
    return contract_path_root_in(contract->paths, path);
}

static inline bool contract_is_parameter(const Contract *contract, PathId path, uint32_t index) {
    return contract->paths[path].kind == PATH_PARAMETER && (uint32_t)contract->paths[path].offset == index;
}

// Whether 'a' is a place that gets a value. With CLAUSE_IN_PLACE it is an object.
static inline bool clause_assigns(const Clause *clause) {
    return clause_kind_has(clause->kind, TRAIT_ASSIGNS) && !(clause->flags & CLAUSE_IN_PLACE);
}

// Whether an operand (0 for a, 1 for b) that reads an assigned place means its new value unless told so.
static inline bool clause_reads_new(const Clause *clause, int operand) {
    if (clause_kind_has(clause->kind, TRAIT_ASSIGNS | TRAIT_TIES))
        return true;
    if (clause->kind == CLAUSE_CAP)
        return !operand && clause->to && clause->from->kind == TERM_ANY;
    return !operand && clause_kind_has(clause->kind, TRAIT_ON_NEW_VALUE);
}

static inline Deed clause_deed(const Contract *contract, const Clause *clause) {
    Deed deed = (Deed)clause_kind_rows[clause->kind].deed;
    if (deed == DEED_NEEDS_STATE && clause->to)
        return DEED_CHANGES_STATE;
    return deed == DEED_STORES && contract->paths[clause->a].kind == PATH_RETURN ? DEED_RETURNS : deed;
}

#define EACH_CLAUSE(clause, contract)                                                                        \
    for (const Clause *clause = (contract)->clauses;                                                         \
         (clause) != (contract)->clauses + (contract)->clause_count; (clause)++)
