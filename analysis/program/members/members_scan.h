// Sorts a function's values into classes that may be one pointer, and notes where each class comes from and
// goes. Paths are ignored, so whatever may happen to a member on any of them counts.
// It is one pass over the instructions, with union-find.
#pragma once
#include "analysis/program/data/entities.h"

typedef struct Site {
    const Function *function;
    const IrInstr *instr;
} Site;

// A new resource is stored in the member, and nowhere else.
typedef struct Fill {
    Site acquired;
    const IrInstr *store;
    const Symbol *acquirer;
    bool is_lasting; // the object is new, or the member's old value has just been released
} Fill;

typedef enum Taking {
    TAKING_RELEASES = 1,
    TAKING_LETS_OUT = 2, // returned, stored or given to code that may keep it
    TAKING_CLEARS = 4,   // the function also stores a constant in the member
    TAKING_REFILLS = 8,  // or anything else
} Taking;

typedef struct Taker {
    const Function *function;
    uint32_t how;
    uint64_t into;  // the member that it is copied to, if that is all
    bool is_getter; // all that it does is to return it as a pointer to const
} Taker;

typedef struct Member {
    VEC(Fill) fills;
    VEC(Taker) takers;
} Member;

// A struct that the function did not allocate is released by a callee that knows nothing of its members.
typedef struct Disposal {
    Site site;
    const IrType *type;
    bool is_shown; // on the way, it went to code that may do anything to it
} Disposal;

typedef struct Members {
    Program *program;
    Table by_location;   // -> Member
    Table copied;        // the tags of structs that are copied whole
    Table taken_results; // the functions whose result some caller releases
    Table effects;
    VEC(Member *) all;
    VEC(Disposal) disposals;
    Arena arena;
} Members;

// Adds what the function does with members.
void members_scan(Members *members, const Function *function);
