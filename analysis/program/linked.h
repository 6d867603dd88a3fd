// The inside of a Program, shared by its stages and by the store. The stages, in order:
//
//     units      sort the units and bind their clauses
//     link       decide what each symbol denotes; 'choose' picks among definitions
//     slots      find each function pointer's targets
//     reentrant  find the locks that may be taken again
//     depend     list what each function's result depends on
//     schedule   solve bottom-up; 'cycle' settles recursion, 'world' answers the solver's questions
//     confirmation  look for a path to each candidate
//     members    find the members that a destructor forgets; 'dealings' reads contracts for it
//     render     turn the results into findings; 'story' follows them into callees
#pragma once
#include <pthread.h>

#include "analysis/base/hash.h"
#include "analysis/base/table.h"
#include "analysis/base/wire.h"
#include "analysis/contracts/catalog/bindings.h"
#include "analysis/flow/flow.h"
#include "analysis/program/program.h"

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
    bool is_unsettled;  // its cycle did not settle, so its summary is vague
    Wire stored, links; // in a neighbour: its summary's record, and the callees that its witnesses name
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
    // A neighbour comes from the store with its summaries, and is neither solved nor reported on.
    bool is_neighbour;
    const char *root; // of a neighbour's relative paths
    Wire record;
};

typedef struct Slot {
    const Symbol *targets[FLOW_MAX_TARGETS];
    uint32_t target_count;
    bool is_open, is_crowded, is_assigned, is_queued;
    struct SlotCopy *copies; // where its value goes
} Slot;

// A fact about the whole program, told by a hash: see link_mark.
typedef enum MarkKind {
    MARK_WRITTEN,   // an external global
    MARK_RELEASER,  // a function that a KILLED_BY names
    MARK_REENTRANT, // a slot
    MARK_PROGRAM,   // a folder that has a 'main' somewhere below it
    MARK_NAME,      // only in the store: a unit defines or annotates this name
    MARK_SLOT,      // only in the store: a unit assigns to this slot
    MARK_UNSEEN,    // a MARK_NAME or MARK_SLOT whose units could not all be read
} MarkKind;

typedef struct Worker {
    Program *program;
    Arena arena; // lasts as long as the program
} Worker;

struct Program {
    ProgramOptions options;
    VEC(Unit *) units;
    VEC(Function *) functions; // those to solve, in the order of their units
    VEC(External *) externals;
    Table external_named, slots, marks;
    bool has_main;
    const struct Neighbours *neighbours;
    VEC(Unit *) late_units; // neighbours that only a note needed
    VEC(void *) images;     // the neighbours' IR, released with the program

    Worker *workers;
    uint32_t worker_count;
    pthread_mutex_t lock; // guards 'solutions' and 'solves'
    Table solutions;
    Table recalled; // key -> Wire
    uint32_t solves;

    Arena arena;
    ProgramReport report;
};

// program.c. program_run is these two.
void program_link(Program *program);
const ProgramReport *program_solve(Program *program);

// workers.c
void workers_run(Program *program, void (*work)(Worker *worker, void *context), void *context);
void workers_for_units(Program *program, void (*work)(Program *program, Unit *unit));

// units.c
Unit *units_new(const ProgramUnit *given);
void units_name(Unit *unit, const char *name);
void units_sort(Program *program);
void units_list_symbols(Unit *unit);
void units_bind(Program *program, Unit *unit);
Bindings *units_new_bindings(const Program *program, Unit *unit, Arena *arena);
Atom units_global_name(void *context, IrSymbolId id); // as in PATH_GLOBAL. The context is the Unit
FindingPlace units_place(Unit *unit, IrSpanId id);
bool units_same_place(const Unit *a, IrSpanId in_a, const Unit *b, IrSpanId in_b);
void units_free(Unit *unit);

// annotations.c, for symbols that are annotated
bool annotations_include(const Symbol *whole, const Symbol *part);
bool annotations_conflict(const Symbol *a, const Symbol *b);
FindingPlace annotations_place(const Symbol *symbol);

// link.c
void link_program(Program *program);
void link_add_mark(Program *program, Unit *unit, uint64_t mark);
bool link_has_mark(const Program *program, uint64_t mark);

static inline uint64_t link_mark(MarkKind kind, uint64_t hash) {
    return hash_mix(hash, kind);
}

// choose.c
enum {
    CHOOSE_MAX = 16
};

void choose_mark_program(Program *program, Unit *unit);
// Those of 'candidates' that 'user' may be linked with. Returns how many, or 0 if there are too many.
uint32_t choose_among(const Program *program, const Unit *user, const SymbolList *candidates,
                      const Symbol *chosen[CHOOSE_MAX]);

// constants.c
void constants_link(Program *program, Unit *unit);
bool constants_has_functions(const Symbol *definition); // some, and few enough to follow
const Symbol *constants_function(const Symbol *definition, uint32_t initial); // NULL if it is something else
// With FLOW_FUNCTION, the function is left in 'function'.
FlowConstant constants_read(const Symbol *global, int32_t offset, const Symbol **function);

// slots.c
void slots_link(Program *program);
uint64_t slots_key(const Unit *unit, const char *slot);
const Slot *slots_find(const Program *program, const Unit *unit, IrString name); // never NULL

// reentrant.c
void reentrant_link(Program *program);
bool reentrant_holds(const Program *program, const Unit *unit, IrString slot);

// depend.c
void depend_scan(Program *program, Unit *unit);

// solve.c
void solve_function(Worker *worker, Function *function); // sets 'latest'
Solution *solve_vaguely(Worker *worker, Function *function, const Contract *unsettled);

// confirmation.c
void confirmation_run(Program *program);
const Function *confirmation_body(const Function *function, uint32_t number); // by FlowTask.number, or NULL

// schedule.c
void schedule_solve(Program *program);

// The calls among some functions, both ways. Those of function i are at first[i] up to first[i + 1].
typedef struct Edges {
    uint32_t *first, *to;
} Edges;

Edges edges_reversed(const Edges *edges, uint32_t count);
void edges_free(Edges *edges);

// cycle.c
void cycle_solve(Worker *worker, Function **members, uint32_t count, const Edges *calls);

// story.c
typedef VEC(FindingNote) NoteList;

// Adds the notes that lead from a call in 'caller' to where its callee does what clause 'index' says.
// The caller lies 'depth' calls below the finding's function.
void story_tell(Program *program, const Function *caller, uint32_t depth, uint32_t callee, uint32_t index,
                NoteList *notes);

// render.c
void render_report(Program *program);
int render_compare_places(const FindingPlace *a, const FindingPlace *b);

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
