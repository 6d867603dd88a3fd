// The solver: checks one function, given the contracts of what it calls, and infers its own.
// It keeps no global state, so threads may solve different functions at once.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/base/rule.h"
#include "analysis/contracts/contract.h"
#include "analysis/ir/ir.h"

typedef struct FlowCallee {
    Atom name;
    const Contract *contract; // NULL for an unknown function
    uint16_t index;           // among the caller's dependencies; the same whenever its cache key is
    uint16_t home;            // the FlowTask.number of that caller
    uint32_t size;            // of its body, in instructions
    bool is_releaser;         // some KILLED_BY names it
    bool is_inferred;         // its whole contract comes from a body
    bool is_annotated;        // the user wrote its contract
    bool is_pending;          // in the caller's own cycle and not solved yet: taken never to return
} FlowCallee;

// The functions that a slot is known to hold. None, if there are more than FLOW_MAX_TARGETS.
enum {
    FLOW_MAX_TARGETS = 8
};

typedef struct FlowTargets {
    const FlowCallee *const *callees;
    uint32_t count;
    bool is_open; // something unknown may be stored there too
} FlowTargets;

// A scalar in a global that never changes.
typedef struct FlowConstant {
    enum {
        FLOW_VARIES,
        FLOW_INTEGER,
        FLOW_FUNCTION,
        FLOW_STATIC_ADDRESS
    } kind;
    int32_t integer;
    const FlowCallee *function;
} FlowConstant;

// What the solver may ask about the rest of the program. It asks only about symbols, slots and decls that
// the function's own instructions name, so those answers and the function's hash decide the result.
typedef struct FlowWorld {
    void *context;
    const FlowCallee *(*callee)(void *context, IrSymbolId function); // never NULL
    FlowTargets (*targets)(void *context, IrString slot);
    Atom (*global_name)(void *context, IrSymbolId global); // as in PATH_GLOBAL
    FlowConstant (*constant)(void *context, IrSymbolId global, int32_t offset);
    // Of an IR_DECL_CALLBACK, or of a guard: there parameter 0 is the record. NULL if it is malformed.
    const Contract *(*decl_contract)(void *context, IrDeclId decl);
    bool (*is_reentrant)(void *context, IrString slot); // the lock in this slot may be taken again
    // Only for confirmation: the body that the callee's whole contract was inferred from, or NULL.
    const struct FlowTask *(*body)(void *context, const FlowCallee *callee);
} FlowWorld;

typedef struct FlowTask {
    const IrUnit *unit;
    const IrFunction *function;
    const Contract *declared; // its own annotations or user model, or NULL
    FlowWorld world;
    bool strict;
    uint16_t number; // 0 for the function that is checked; the bodies of its callees count from 1
} FlowTask;

// An instruction of the function, so that a stored finding follows its lines when they move.
typedef struct FlowPlace {
    uint32_t instr;    // index in the function
    uint32_t argument; // 1 + the index of a call's argument, or 0 for the instruction as a whole
} FlowPlace;

typedef struct FlowNote {
    FlowPlace place;
    const char *text;
    // If not 0, the story goes on inside that callee (1 + FlowCallee.index), at this clause's witness.
    uint16_t callee, clause;
    uint16_t body, depth; // the FlowTask.number of the function that it is in, and how many calls lead there
} FlowNote;

// What becomes of a candidate for which no path is found.
typedef enum FlowStanding {
    FLOW_CERTAIN,   // it needs none: it is about a declaration, or is a doubt
    FLOW_LIKELY,    // it holds for all the paths of some state, so it stays possible unless it is refuted
    FLOW_SUSPECTED, // it rests on something inexact, and is dropped
} FlowStanding;

enum {
    FLOW_LEADS = 2
};

// What the solver tells confirmation about a candidate.
typedef struct FlowClues {
    FlowStanding standing;
    Witness leads[FLOW_LEADS]; // where the resource is acquired, and where it is killed or changes state
    bool is_never_released;    // a leak: no path at all releases the resource or hands it on
    // A lock or a reference that the caller can reach: bit 'instr % 64' of each exit that must not hold it,
    // and a bit for each sign of the result there.
    uint64_t held_exits;
    uint8_t held_signs;
} FlowClues;

typedef struct FlowFinding {
    Rule rule;
    FlowPlace place;
    const char *text;
    const char *subject;     // the expression that it is about, or ""
    const char *dimension;   // of the state that it is about, or ""
    uint16_t callee, clause; // as in a note: where the offending call does it. Told after the notes
    const FlowNote *notes;
    uint32_t note_count;
    uint32_t notes_after; // how many of the notes go on inside the call at 'place'
    FlowClues clues;
    // Set by confirmation.
    FlowNote assumption; // its text is as in Finding, or NULL if the finding is confirmed
    const char *helper;  // a callee that does the deed on some of its paths only, or NULL
} FlowFinding;

typedef struct FlowResult {
    const Contract *summary;     // the declared clauses, if any, and what was inferred beside them
    const FlowFinding *findings; // candidates, until they are confirmed
    uint32_t finding_count;
    uint32_t steps;
    uint32_t doubts;    // places that --strict reports
    uint32_t unreached; // blocks that do something, and that no path reaches
    bool is_partial;    // no pass got to the end
    bool over_budget;   // paths were joined coarsely
} FlowResult;

// All that the result points to lives in 'arena'.
FlowResult flow_solve(const FlowTask *task, Arena *arena);

// A summary for a cycle that does not settle. Beyond 'declared', it claims only what 'unsettled', which may
// be NULL, returns new or kills on every call.
const Contract *flow_vague_summary(const FlowTask *task, const Contract *unsettled, Arena *arena);
