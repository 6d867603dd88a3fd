// The abstract state: what is known on one family of paths. Registers and memory cells hold symbols, and
// facts belong to symbols.
//
// A symbol is one run-time value, so every alias sees a kill or a transition. The qualifier set of a variable
// is the set of symbols that it holds across the states at that point. Ids are private to a state: collecting
// and joining renumber them.
//
// The invariant: losing information may add a doubt, and never a claim. A symbol claims that it is owned or
// killed only if that holds on every path of its state. Each join, cap, widening and budget goes up in the
// lattice of ownership.h and in the sets of Inexact, and sym_is_inexact shows that it has. Summaries carry
// the mark as CLAUSE_MAYBE and CONTRACT_INEXACT. A candidate that rests on it is only suspected, and is
// dropped unless confirmation finds a path to it.
#pragma once
#include "analysis/domain/state/access_path.h"
#include "analysis/domain/state/ownership.h"
#include "analysis/domain/state/range.h"

typedef uint32_t SymId;

enum {
    SYM_CONSTANT, // the value is its offset
    SYM_UNKNOWN,  // any value, and unrelated to every other
    SYM_FIRST
};

typedef struct Value {
    SymId sym;
    int32_t offset;
} Value;

#define VALUE_UNKNOWN ((Value){SYM_UNKNOWN, 0})

typedef struct Event Event; // a step of the trace

// One dimension of an object's state.
typedef struct Typestate {
    Atom dimension;
    const Term *initial; // what the caller must supply, as far as the body has shown; NULL if nothing
    const Term *tested;  // what a run-time test has found the caller's state to be, or NULL
    const Term *current;
    const Term *final;
    const Event *needed;  // the call that first asked something of the caller's state
    const Event *changed; // the last transition
} Typestate;

typedef enum SymKind {
    KIND_VALUE,
    KIND_FRESH,
    KIND_LOCAL,
    KIND_STACK,
    KIND_STATIC,
    KIND_FUNCTION,
    KIND_TYPESTATE,
} SymKind;

enum {
    SYM_POINTER = 1,
    SYM_SUPPRESSED = 2, // reported already, or killed for reasons that the caller cannot see
    SYM_CALLED = 4,     // an input that has been called
    SYM_PICKED = 8,     // taken out of a container
    SYM_CHANGED = 16,   // a typestate has made a transition, or an in-place resource replaces the caller's
    SYM_REENTRANT = 32, // the typestate of a lock that may be taken again
    SYM_DISTANCE = 64,  // computed from the difference of two pointers
    // Collecting sets these.
    SYM_CARRIES = 128,     // it is or reaches a resource
    SYM_NEAR_LOCALS = 256, // registers reach it without going through an input
    // These only spare a search.
    SYM_FILLED = 512,   // it may have cells that are ranges
    SYM_INDEXED = 1024, // other symbols may point into it
    SYM_DEPENDS = 2048, // it may have cells of CELL_DEPENDS
    SYM_EQUATED = 4096, // a test may have found it equal to another
};

// What is no longer known of a symbol, beside its ownership. The join of two such sets is their union.
typedef enum Inexact {
    INEXACT_VALUE = 1,   // it stands for different values on different paths
    INEXACT_OFFSET = 2,  // it is NULL on some, and on others an object's address plus an offset
    INEXACT_ALIASES = 4, // a join has made two symbols of one
    INEXACT_EFFECTS = 8, // the paths did different things to it, which the exact pass would keep apart
    INEXACT_STATE = 16,  // a typestate that unknown code may have changed
} Inexact;

// Beside the values of IrBinary.
enum {
    OP_NONE = 255,
    OP_FIXED = 253,  // the address that the global at 'a' always holds
    OP_INSIDE = 254, // points into the same object as 'a': element 'b' of 'number' bytes, if b is known
};

typedef struct Sym {
    Range range;
    uint16_t flags;
    Ownership ownership;
    AccessPathId access_path;
    Roots roots;
    uint8_t kind;
    uint8_t inexact;   // a set of Inexact
    uint8_t op, depth; // if it is an expression over a and b
    int32_t number;    // KIND_STATIC: a literal, as in domain_literal
    union {
        uint32_t extent; // OP_INSIDE: bytes from 'a' to the end of the array, or 0
        uint32_t member; // OP_NONE, in a replay: a hash of the member as which its place was last read, or 0
    };
    Value a, b;
    uint32_t source; // in a replay: a hash of where the value was found. Symbols have no padding
    const Event *born;
    union {
        const Event *died; // while it is owned: where a pointer to it was last overwritten
        const Typestate *typestate;
        const FlowCallee *function;
    };
} Sym;

typedef enum CellKind {
    CELL_DATA,
    // Ranges of bytes, from 'offset' to value.offset, whose cells are not listed.
    CELL_ZERO,
    CELL_HAVOC,
    CELL_HAVOC_NUMBERS,
    // Edges to other symbols, where 'offset' is only a key.
    CELL_HELD,
    CELL_OWNED,
    CELL_REST, // stands for the members of a container that are not listed
    CELL_DEPENDS,
    // CELL_NAMED + 2 * n is typestate dimension n at 'offset'; one more is the in-place resource of type n.
    CELL_NAMED,
} CellKind;

enum {
    CELL_WRITTEN = 1,
    CELL_POINTER = 2,
    CELL_ASSUMED = 4, // the caller made this edge
};

typedef struct Cell {
    SymId owner;
    uint16_t kind, flags;
    int32_t offset;
    uint32_t instr; // that wrote it
    Value value;
} Cell;

// A resource that nothing reaches any more. It is a leak unless the process ends first.
typedef struct Lost {
    const struct Lost *next;
    const Event *born, *overwritten;
    const Typestate *typestate; // if it is a state that is not final
    bool is_weak;
    bool is_anonymous; // a lock in an object that other code can reach
} Lost;

// A local whose address a new thread has been given, until the function may have waited for that thread.
typedef struct ThreadArgument {
    AccessPathId local;
    FlowPlace place;
    const char *name;
} ThreadArgument;

// Which globals may have changed since the function began.
enum {
    HAVOC_EXTERN = 1,
    HAVOC_NUMBERS = 2,
    HAVOC_STATIC = 4,
};

typedef enum EventKind {
    EVENT_ACQUIRED,
    EVENT_RETAINED,
    EVENT_DECLARED, // a local object
    EVENT_KILLED,
    EVENT_SCOPE_ENDED,
    EVENT_OVERWRITTEN,
    EVENT_TRANSITION,
    EVENT_BRANCH,
    EVENT_ALIAS,
    EVENT_RESULT,  // of a call that can go several ways
    EVENT_OFFENCE, // what a finding reports
} EventKind;

// A step in the trace. Immutable, and shared between states.
struct Event {
    const struct Event *before; // the last branch or alias on the way here
    const FlowCallee *callee;
    Atom name;                 // ACQUIRED: the releasers that fit. KILLED: the releaser
    Atom embeddable;           // KILLED: see Kill
    const Term *term;          // TRANSITION: the new state
    const char *subject;       // in the user's words
    FlowPlace place;           // in the function that is checked
    const struct Frame *frame; // and 'instr' in the body that is running, which a replay may have entered
    uint32_t instr;
    uint32_t depth;
    uint16_t clause, clause_flags;
    int32_t number; // BRANCH: the edge. RESULT: its sign, or 2 for not zero. KILLED: the offset of the
                    // pointer that was released
    uint8_t kind;
    bool is_move;    // KILLED: the same call gave a new block in its place
    bool is_pointer; // BRANCH, RESULT
};

typedef struct State {
    Value *regs;
    VEC(Sym) syms;
    VEC(Cell) cells; // sorted by owner, kind and offset. An input's unwritten cells are left out
    const Lost *lost;
    const ThreadArgument *thread_argument;
    const Event *trace;
    uint32_t last_work;      // the last store or call
    uint32_t last_loan;      // 1 + the last call that Domain.only_lent has kept from taking the value, or 0
    uint32_t collected_syms; // how many symbols were left when it was last collected
    uint32_t twin;           // in an inert branch: shared by the states that were one before it. Else 0
    uint8_t havocked;
    uint8_t iterations; // of the loop that it entered last
    bool is_collected, is_pending, has_killed_input, has_resources;
    bool breaks_assumption; // the last call came out against its ASSUME
    bool assumes_argument;  // or acquired something, for arguments that it may not have been given
    struct State *next_spare;
} State;

typedef VEC(State *) States;

typedef struct StatePool {
    uint32_t registers, extra_room; // those in use, and how many more each state has room for
    State *spare;
} StatePool;

State *state_new(StatePool *pool); // with its registers unset
State *state_clone(StatePool *pool, const State *state);
bool state_same(const StatePool *pool, const State *a, const State *b); // symbol for symbol
void state_drop(StatePool *pool, State *state);
void state_drop_all(StatePool *pool, States *states);
void state_pool_free(StatePool *pool);
