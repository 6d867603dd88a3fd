// What the domain has lost sight of. It reports nothing itself: the checkers take the losses, and the engine
// reads the rest to choose the next pass.
#pragma once
#include "analysis/domain/state/state.h"

typedef struct Domain Domain;

// 'name' and 'term' are those of the PrecisionLoss.
typedef enum LossKind {
    LOSS_UNKNOWN_CODE,     // a resource goes to it
    LOSS_HAVOC,            // a place that holds a resource may be overwritten
    LOSS_GLOBALS,          // there are too many to follow
    LOSS_ALIASES,          // of what is killed
    LOSS_WEAK_KILL,        // a call may or may not kill it
    LOSS_WEAK_DEEP_KILL,   // or what it holds
    LOSS_COUNTED_KILL,     // a count that is not known decides
    LOSS_MAYBE_KILLED,     // it is used or killed after such a call
    LOSS_MAYBE_LEAKED,     // it is dropped while it is weakly owned
    LOSS_STATE,            // it must be in 'term'
    LOSS_OWNER,            // it must come from 'name'
    LOSS_SEPARATION,       // two arguments must not overlap
    LOSS_EFFECTS,          // of a call
    LOSS_PARALLEL_EFFECTS, // of the function 'name'
    LOSS_CALLBACK,         // nothing is known of 'name'
    LOSS_HOOK,             // the pointer 'name' may hold an unknown function
    LOSS_CONDITIONS,       // the callee 'name' has too many
    LOSS_LOOP_STATES,      // there are too many to keep apart
    LOSS_SEARCH,           // a search within one state has reached its limit
    LOSS_COARSE_JOINS,     // the function 'name' is over its budget
    LOSS_PART_UNCHECKED,   // or no pass got to its end
    LOSS_SCOPED_VALUE,     // the SCOPED parameter 'name' has escaped, so it is out of sight for good
} LossKind;

typedef struct PrecisionLoss {
    LossKind kind;
    const char *name;
    const Term *term;
    // precision_lose sets these from the cursor.
    const Event *event;
    Witness witness;
} PrecisionLoss;

typedef struct Precision {
    VEC(PrecisionLoss) losses; // that the checkers have not taken yet
    uint64_t *doubted;         // by instruction
    uint32_t doubts;           // how many of those there are
    bool wants_exact;          // a join lost something that turned out to matter
    bool wants_detail;         // or something that callers would like to know
    bool is_abstracted;
    bool has_joined_calls; // paths that call an input with paths that do not
    bool is_coarse;        // states were joined although they differ in their resources
    bool is_cut;           // a path ended in a callee that is not solved yet
} Precision;

// Records the loss at the cursor, for the checkers to take.
void precision_lose(Domain *domain, PrecisionLoss loss);
// The benefit of the doubt is given here. An instruction counts once, and only --strict needs the record.
void precision_doubt(Domain *domain, PrecisionLoss loss);
