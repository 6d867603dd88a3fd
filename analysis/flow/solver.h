// What the parts of the solver share while one function is solved. docs/architecture.md explains the passes.
#pragma once
#include "analysis/flow/graph.h"
#include "analysis/flow/state.h"

typedef enum Pass {
    PASS_QUICK,  // keeps states apart only where their resources differ
    PASS_EXACT,  // joins only what it can join without loss
    PASS_COARSE, // joins at once, and forgets what differs
    PASS_REPLAY, // follows one path, through the bodies of callees too
} Pass;

enum {
    MANY_TOUCHES = 16,
    TINY_FUNCTION = 60,
    SMALL_FUNCTION = 120, // as in Graph.weight
    LARGE_FUNCTION = 400,
    MAX_STEPS = 200000000, // of any pass
    INERT_DISCOUNT = 16,
    MAX_GUARDS = 3,
    MAX_CALLED = 4,
    MAX_CALLED_ARGUMENTS = 8,
    MAX_LEAK_EXITS = 6
};

typedef struct Guard {
    OriginId origin;
    Range range;
} Guard;

// The function reads or writes through an input, but only where all the guards hold.
typedef struct Use {
    OriginId origin;
    Witness witness;
    uint32_t guard_count;
    Guard guards[MAX_GUARDS];
} Use;

// A clause that holds for the function as a whole, whichever way it returns.
typedef struct Touch {
    uint8_t kind; // a ClauseKind
    uint16_t flags;
    OriginId origin, other;
    int32_t offset, other_offset;
    uint32_t size;
    Witness witness;
} Touch;

// A call of a function that the caller supplies.
typedef struct Called {
    OriginId function, arguments[MAX_CALLED_ARGUMENTS];
    int32_t offsets[MAX_CALLED_ARGUMENTS];
    uint32_t count;
    uint16_t flags;
    Witness witness;
} Called;

typedef struct Leak {
    Lost lost;
    const Event *trace;
    uint32_t exits[MAX_LEAK_EXITS], exit_count;
    uint64_t held_exits; // as in FlowClues
    uint8_t held_signs;
    bool in_loop;
} Leak;

typedef struct Exit {
    State *state; // register 0 holds the result
    uint32_t instr;
} Exit;

typedef struct Draft {
    FlowFinding finding;
    FlowNote *notes;
    const Event **told;             // for each note: the event that it tells, or NULL
    const Event *leads[FLOW_LEADS]; // as in FlowClues
    const Event *offence;
} Draft;

// What the function that is checked calls a value that it has passed on.
typedef struct Naming {
    const struct Naming *next;
    uint32_t source; // as in Sym
    const char *text;
} Naming;

// One run of a body. Only a replay has more than the function's own.
typedef struct Frame {
    const struct Frame *caller;
    const FlowTask *task;
    const Graph *graph;
    const FlowCallee *callee;
    uint32_t call;  // the caller's instruction
    uint32_t depth; // of calls
    // A state's registers start with those of the innermost frame. The function's own lie this far up.
    uint32_t height;
    const char *subject; // what the function that is checked calls the resource in question
    const Naming *namings;
} Frame;

struct Call;
struct Solver;
// Returns whether it has taken the state over, to run the callee's body in place of its contract.
typedef bool Descend(struct Solver *solver, State *state, const struct Call *call);

typedef enum Reach {
    REACH_USE,
    REACH_CHANGE,
    REACH_CHANGE_NUMBERS,
    REACH_KEEP,
    REACH_FORGET,
    REACH_KILL,
    REACH_COUNT
} Reach;

typedef struct Solver {
    const FlowTask *task;
    const IrUnit *unit; // of the running frame
    const IrInstr *instrs;
    const Graph *graph;
    const Contract *declared; // what the body is held to, or NULL
    Arena *arena;             // lasts until the function is solved
    StatePool *pool;
    Origins origins;
    VEC(OriginId) parameters;
    VEC(Atom) slot_names;
    Pass pass;
    const struct Promise *promise; // the declared contract in the body's terms
    IrTypeId result_type;
    bool is_main, returns_pointer, returns_aggregate, declares_result;
    const char *callback; // set while a callback is held to the type that it is converted to

    Descend *descend;
    VEC(const char *) literals; // those of other units

    // Where the solver stands: at 'place' in the function, and so at 'instr' in the running frame.
    FlowPlace place;
    Frame own_frame;
    const Frame *frame;
    uint32_t instr;
    Witness witness;
    const char *subject;
    uint32_t about; // the Sym.source of the resource at hand, or 0
    const struct Call *call;
    PathId path;

    uint32_t steps, budget, inner_calls, forced_joins;
    bool wants_exact;  // a join lost something that turned out to matter
    bool wants_detail; // or something that callers would like to know
    bool is_trimmed;
    bool has_joined_calls; // paths that call an input with paths that do not
    OriginId last_read;    // that was reported as an effect
    bool overflowed;       // too many states differ in their resources
    bool is_coarse;        // and they were joined all the same
    bool is_cut;           // a path ended in a callee that is not solved yet
    bool stops;            // a path ends without a return
    bool holds_locks;
    bool has_spawned;     // so even a local may be shared with a thread
    bool closes_standard; // it kills a handle that is a small constant
    bool clears_status;   // it stores 0 to static memory that a callee handed out

    // What the pass has found.
    VEC(Draft) drafts;
    VEC(Leak) leaks;
    uint64_t *released; // by the instruction that acquired it: some path releases it or hands it on
    uint64_t *doubted;
    uint32_t doubts, unreached;
    uint32_t flags; // of the summary
    VEC(Use) uses;
    VEC(Touch) touches;
    Roots reached[REACH_COUNT];
    Called called[MAX_CALLED];
    uint32_t called_count;
    VEC(Exit) lock_exits;
    States outcomes;

    // Scratch space, valid within one operation.
    VEC(uint32_t) marks;
    VEC(SymId) found;
    struct JoinSpace *join_space;
} Solver;

void solver_start(Solver *solver, const FlowTask *task, const Graph *graph, StatePool *pool, Arena *arena);
// Sets a solver that has been started up for a pass over the function's own body.
void solver_start_body(Solver *solver, Pass pass);
void solver_free(Solver *solver);

// Stands the solver at this instruction of the running frame.
void solver_stand_at(Solver *solver, uint32_t instr);

// A string literal of the running frame's unit, as a number that is not 0 unless the text is empty.
int32_t solver_add_literal(Solver *solver, IrString text);
const char *solver_literal(const Solver *solver, int32_t number);

// A cell slot for the state dimension or in-place type of this name.
uint32_t solver_slot(Solver *solver, Atom name, bool is_life);
Atom solver_slot_name(const Solver *solver, uint32_t slot);

// Zeroed marks, one for each symbol of the state.
uint32_t *solver_marks(Solver *solver, const State *state);

static inline const IrInstr *frame_instr(const Frame *frame, uint32_t instr) {
    return &frame->task->unit->instrs[frame->task->function->instrs.first + instr];
}

static inline const IrInstr *solver_running(const Solver *solver) {
    return frame_instr(solver->frame, solver->instr);
}

static inline const FlowWorld *solver_world(const Solver *solver) {
    return &solver->frame->task->world;
}

static inline State *solver_clone(Solver *solver, const State *state) {
    solver->steps += 1 + state->syms.count / 16;
    return state_clone(solver->pool, state);
}

// The steps that were taken in a block since 'before' hardly count if it is inert.
static inline void solver_discount(Solver *solver, const Node *node, uint32_t before) {
    if (node->is_inert)
        solver->steps = before + (solver->steps - before) / INERT_DISCOUNT;
}

static inline bool solver_is_tiny(const Solver *solver) {
    return solver->frame->graph->weight < TINY_FUNCTION;
}

static inline bool solver_is_small(const Solver *solver) {
    return solver->frame->graph->weight < SMALL_FUNCTION;
}

static inline bool solver_is_large(const Solver *solver) {
    return solver->frame->graph->weight >= LARGE_FUNCTION;
}

static inline const char *solver_text(const Solver *solver, IrString string) {
    return ir_string(solver->unit, string);
}

static inline Origin *solver_origin(const Solver *solver, OriginId id) {
    return origin_at(&solver->origins, id);
}

static inline bool solver_is_input(const Solver *solver, const Sym *sym) {
    return origin_is_input(&solver->origins, sym->origin);
}

static inline bool solver_is_aliased(const Solver *solver, const Sym *sym) {
    return (sym->inexact & INEXACT_ALIASES) || (solver_origin(solver, sym->origin)->flags & ORIGIN_ALIASED);
}

static inline Origin *solver_root(const Solver *solver, const Sym *sym) {
    return solver_origin(solver, solver_origin(solver, sym->origin)->root);
}

static inline void solver_release_site(Solver *solver, const Event *born) {
    if (born)
        bit_set(solver->released, born->place.instr);
}

// The roots of the value itself, or of what is stored in it.
static inline Roots solver_roots(Solver *solver, const Sym *sym, bool deep) {
    if (sym->origin)
        return origin_roots(&solver->origins, sym->origin, deep);
    return deep ? origin_deepen(&solver->origins, sym->roots) : sym->roots;
}
