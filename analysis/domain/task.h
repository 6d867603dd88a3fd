// One function to check, and the questions that the solver may ask about the rest of the program.
#pragma once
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

// The functions that a pointer is known to hold. None, if there are more than FLOW_MAX_TARGETS.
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
    // Likewise, of the function that is checked: its callers, then NULL. None, unless it can have no others.
    const struct FlowTask *(*caller)(void *context, uint32_t index);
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
