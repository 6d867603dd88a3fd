// The inside of a Program: its units, symbols and functions, and what the stages record in them.
#pragma once
#include <pthread.h>

#include "analysis/base/table.h"
#include "analysis/contracts/bind/problem.h"
#include "analysis/engine/solve.h"
#include "analysis/program/types/importer.h"

typedef struct Unit Unit;
typedef struct Symbol Symbol;
typedef struct Function Function;

typedef VEC(Symbol *) SymbolList;

// What one run of the solver gave. Functions with the same key share it.
typedef struct Solution {
    uint64_t key; // of the function and of every answer that the solver could get
    uint64_t summary_hash;
    FlowResult result;
    Wire record; // if it came from the store
} Solution;

// How confirmation came to a body: through callee number 'callee' of the body with FlowTask.number 'home'.
typedef struct Route {
    uint16_t home, callee;
    uint64_t key;         // of the body, or 0 if there is none
    const Function *body; // its FlowTask.number is 1 + the index of the route
} Route;

// What is left of a function's candidates.
typedef struct Confirmation {
    uint64_t key; // 0 if none needed a path
    const FlowFinding *findings;
    uint32_t finding_count;
    Route *routes;
    uint32_t route_count;
} Confirmation;

// A contract that a person wrote.
typedef struct Written {
    const Contract *contract;
    ProgramOrigin origin;
    const Symbol *from;
} Written;

// A body.
struct Function {
    Unit *unit;
    const IrFunction *ir;
    Symbol *symbol;
    Written declared;
    const Symbol **callees; // its dependencies, by FlowCallee.index
    uint32_t callee_count;
    uint32_t index;    // in Program.functions, if it is there
    uint64_t base_key; // of all that decides its result, but for its callees' contracts
    Solution *latest;  // the candidates come from this
    Solution *summary; // callers see this; NULL while it is pending
    VEC(Solution *) history;
    Confirmation confirmation;
    bool is_system;     // the body is in a system header
    bool is_unsettled;  // its cycle did not settle, so its summary is the top summary
    Wire stored, links; // in an imported unit: its summary's record, and the callees that its witnesses name
};

// What all units say of one external name.
typedef struct External {
    SymbolList definitions, annotated;
} External;

struct Symbol {
    Unit *unit;
    const IrSymbol *ir;
    Atom name;
    uint64_t name_hash;
    External *external; // NULL if it is static

    // A function: what its own unit knows, then what a call of it means.
    const Contract *annotated, *user_model, *built_in, *attributes;
    IrDeclId first_decl; // of those that annotate it
    Function *body;
    Function **bodies; // one of these is the callee. Their summary holds if they agree
    uint32_t body_count;
    Written written; // holds otherwise
    uint64_t written_hash;
    bool is_releaser;
    const Symbol *contradicted; // another unit's annotation of the same body, which says something else

    // A global that never changes: its definition, and there the digest of its initial value.
    const Symbol *constant;
    uint64_t value_hash;
    bool has_functions;
};

struct Unit {
    IrUnit ir;
    uint64_t checksum, variant;
    Atom name; // the source, with "#2" and so on for its further compiles
    uint64_t name_hash;
    Symbol *symbols;
    Function *functions;
    const Contract **decls;
    IrDeclId *next_decls; // from each annotated declaration of a function to its next
    const BindProblem *problems;
    uint32_t problem_count;
    bool has_main;
    VEC(uint64_t) marks; // those that it adds to the program's
    Bindings *bindings;  // made again on demand, to print with
    Arena arena;
    // An imported unit comes from the store with its summaries, and is neither solved nor reported on.
    bool is_imported;
    const char *root; // of an imported unit's relative paths
    Wire record;
};

typedef struct Worker {
    Program *program;
    Arena arena; // lasts as long as the program
} Worker;

struct Program {
    ProgramOptions options;
    VEC(Unit *) units;
    VEC(Function *) functions; // those to solve, in the order of their units
    VEC(External *) externals;
    Table external_named, call_targets, marks;
    bool has_main;
    const Importer *importer;
    VEC(Unit *) late_units; // imported units that only a note needed
    VEC(void *) images;     // the imported units' IR, released with the program

    Worker *workers;
    uint32_t worker_count;
    pthread_mutex_t lock; // guards 'solutions' and 'solves'
    Table solutions;
    Table recalled; // key -> Wire
    uint32_t solves;

    Arena arena;
    ProgramReport report;
};

static inline bool symbol_is(const Symbol *symbol, uint32_t flags) {
    return (symbol->ir->flags & flags) != 0;
}

static inline IrSymbolId symbol_id(const Symbol *symbol) {
    return (IrSymbolId)(symbol - symbol->unit->symbols);
}

// Where two contracts of one function compete, the higher wins.
static inline int origin_precedence(ProgramOrigin origin) {
    switch (origin) {
    case PROGRAM_ANNOTATION:
        return 5;
    case PROGRAM_USER_MODEL:
        return 4;
    case PROGRAM_INFERRED:
        return 3;
    case PROGRAM_BUILT_IN_MODEL:
        return 2;
    case PROGRAM_ATTRIBUTES:
        return 1;
    case PROGRAM_UNKNOWN:
        break;
    }
    return 0;
}
