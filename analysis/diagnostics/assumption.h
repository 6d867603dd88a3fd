// What a path can take on trust, and how that is said. docs/rules.md lists the kinds for users.
#pragma once
#include "analysis/diagnostics/diagnostic.h"
#include "analysis/domain/context/frame.h"

typedef enum AssumptionKind {
    ASSUMES_NOTHING,
    ASSUMES_OWNED,
    ASSUMES_BORROWED,
    ASSUMES_UNSEEN_BRANCH,
    ASSUMES_NULL,
    ASSUMES_CHANGED_ANSWER,
    ASSUMES_STALE_LINK,
    ASSUMES_TWO_VARIANTS,
    ASSUMES_OVERFLOW,
    ASSUMES_WRONG_MODE,
    ASSUMES_ARGUMENT,
    ASSUMES_REFUSED_LOCK,
    ASSUMES_TARGET,
    ASSUMES_STALE_READ,
    ASSUMES_ANOTHER_CALL,
    ASSUMES_LOST_SIGHT,
    ASSUMES_A_PATH,
    ASSUMPTION_KINDS
} AssumptionKind;

// Where a path made an assumption.
typedef struct Assumed {
    AssumptionKind kind;
    const Frame *frame;       // or NULL if it has no place of its own
    const FlowCallee *callee; // if it is a call
    uint32_t instr, way;
} Assumed;

// Makes the finding a possible one.
void assumption_attach(FlowFinding *finding, const Assumed *assumed, Arena *arena);
