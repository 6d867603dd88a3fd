// What is known on one family of paths: registers and memory cells that hold symbols, and facts on each
// symbol.
//
// A symbol is one run-time value, and a resource's state belongs to its symbol, so every alias sees it. The
// qualifier set of a variable is the set of symbols that it holds across the states at that point.
// Ids are private to a state: collecting and joining renumber them.
//
// The invariant: losing information may add a doubt, and never a claim. A symbol claims what holds on every
// path of its state (see sym_claims). A join, a cap, a widening or a budget may drop a claim, and then sets a
// bit of SYM_INEXACT. Summaries carry that as CLAUSE_MAYBE and CONTRACT_INEXACT. A finding that rests on what
// is inexact is only suspected, and is dropped unless confirmation finds a path to it.
#pragma once
#include "analysis/flow/flow.h"
#include "analysis/flow/origin.h"
#include "analysis/flow/ownership.h"
#include "analysis/flow/range.h"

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

// A step in a finding's story. Immutable, and shared between states.
typedef struct Event {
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
} Event;

// One dimension of an object's state.
typedef struct Stance {
    Atom dimension;
    const Term *initial; // what the caller must supply, as far as the body has shown; NULL if nothing
    const Term *tested;  // what a run-time test has found the caller's state to be, or NULL
    const Term *current;
    const Term *final;
    const Event *needed;  // the call that first asked something of the caller's state
    const Event *changed; // the last transition
} Stance;

typedef enum SymKind {
    KIND_VALUE,
    KIND_FRESH,
    KIND_LOCAL,
    KIND_STACK,
    KIND_STATIC,
    KIND_FUNCTION,
    KIND_STANCE,
} SymKind;

enum {
    SYM_POINTER = 1,
    SYM_QUIET = 2,  // reported already, or killed for reasons that the caller cannot see
    SYM_CALLED = 4, // an input that has been called
    SYM_PICKED = 8, // taken out of a container
    SYM_CHANGED =
        16, // a typestate: a call has made a transition. An in-place resource: it replaces the caller's
    SYM_REENTRANT = 32, // the typestate of a lock that may be taken again
    SYM_DISTANCE = 64,  // computed from the difference of two pointers
    // Collecting sets these.
    SYM_CARRIES = 128, // it is or reaches a resource
    SYM_IN_HAND = 256, // registers reach it without going through an input
    // These only spare a search.
    SYM_FILLED = 512,   // it may have cells that are ranges
    SYM_INDEXED = 1024, // other symbols may point into it
    SYM_TIED = 2048,    // it may have cells of SLOT_NEEDS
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
    OriginId origin;
    Roots roots;
    uint8_t kind;
    uint8_t inexact;   // a set of Inexact
    uint8_t op, depth; // if it is an expression over a and b
    int32_t number;    // KIND_STATIC: a literal, as in solver_literal
    union {
        uint32_t extent; // OP_INSIDE: bytes from 'a' to the end of the array, or 0
        uint32_t member; // OP_NONE, in a replay: a hash of the member as which its place was last read, or 0
    };
    Value a, b;
    uint32_t source; // in a replay: a hash of where the value was found. Symbols have no padding
    const Event *born;
    union {
        const Event *died; // while it is owed: where a pointer to it was last overwritten
        const Stance *stance;
        const FlowCallee *function;
    };
} Sym;

typedef enum Slot {
    SLOT_DATA,
    // Ranges of bytes, from 'offset' to value.offset, whose cells are not listed.
    SLOT_ZERO,
    SLOT_BLUR,
    SLOT_BLUR_NUMBERS,
    // Ties to other symbols, where 'offset' is only a key.
    SLOT_HELD,
    SLOT_OWNED,
    SLOT_REST, // stands for the members of a box that are not listed
    SLOT_NEEDS,
    // SLOT_NAMED + 2 * n is dimension n of the state at 'offset'; one more is the life of an in-place type n.
    SLOT_NAMED,
} Slot;

enum {
    CELL_WRITTEN = 1,
    CELL_POINTER = 2,
    CELL_ASSUMED = 4, // the caller made this tie
};

typedef struct Cell {
    SymId owner;
    uint16_t slot, flags;
    int32_t offset;
    uint32_t instr; // that wrote it
    Value value;
} Cell;

// A resource that nothing reaches any more. It is a leak unless the process ends first.
typedef struct Lost {
    const struct Lost *next;
    const Event *born, *overwritten;
    const Stance *stance; // if it is a state that is not final
    bool is_loose;
    bool is_anonymous; // a lock in an object that other code can reach
} Lost;

// A local that a thread has been given.
typedef struct Loan {
    OriginId local;
    FlowPlace place;
    const char *name;
} Loan;

// Which globals may have changed since the function began.
enum {
    BLURRED_EXTERN = 1,
    BLURRED_NUMBERS = 2,
    BLURRED_STATIC = 4,
};

typedef struct State {
    Value *regs;
    VEC(Sym) syms;
    VEC(Cell) cells; // sorted by owner, slot and offset. An input's unwritten cells are left out
    const Lost *lost;
    const Loan *loan;
    const Event *trace;
    uint32_t last_work;      // the last store or call
    uint32_t collected_syms; // how many symbols were left when it was last collected
    uint32_t twin;           // in an inert branch: shared by the states that were one before it. Else 0
    uint8_t blurred;
    uint8_t laps; // of the loop that it entered last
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

static inline Sym *sym_at(const State *state, SymId id) {
    return &state->syms.at[id];
}

static inline Value value_of(SymId sym) {
    return (Value){sym, 0};
}

static inline Value value_constant(int32_t number) {
    return (Value){SYM_CONSTANT, number};
}

static inline bool value_equal(Value a, Value b) {
    return a.sym == b.sym && a.offset == b.offset && a.sym != SYM_UNKNOWN;
}

static inline int32_t offset_add(int32_t a, int32_t b) {
    return (int32_t)((uint32_t)a + (uint32_t)b);
}

static inline Value value_plus(Value value, int32_t offset) {
    return value.sym == SYM_UNKNOWN ? value : (Value){value.sym, offset_add(value.offset, offset)};
}

static inline Range value_range(const State *state, Value value) {
    if (value.sym == SYM_CONSTANT)
        return range_of(value.offset);
    const Range *range = &sym_at(state, value.sym)->range;
    return value.offset ? range_shift(*range, value.offset) : *range;
}

// The symbol of the object that 'value' points into.
static inline SymId value_object(const State *state, Value value) {
    SymId id = value.sym;
    while (sym_at(state, id)->op == OP_INSIDE)
        id = sym_at(state, id)->a.sym;
    return id;
}

// One more than a handle is another handle, whereas a pointer stays in its object.
static inline bool value_is_other_number(const State *state, Value value) {
    return value.offset && !(sym_at(state, value.sym)->flags & SYM_POINTER);
}

// NULL, an error code and a standard descriptor are no resource.
static inline bool sym_is_nothing(const Sym *sym) {
    return sym->range.high <= 2;
}

static inline bool sym_may_be_owned(const Sym *sym) {
    return ownership_may_own(sym->ownership);
}

static inline bool sym_must_be_owned(const Sym *sym) {
    return sym->ownership.status == OWN_OWNED;
}

// It is owned on some of the state's paths, if any: a leak only if no path at all releases it.
static inline bool sym_is_weakly_owned(const Sym *sym) {
    return ownership_is_weakly_owned(sym->ownership);
}

static inline bool sym_is_killed(const Sym *sym) {
    return sym->ownership.status == OWN_KILLED;
}

static inline bool sym_is_weakly_killed(const Sym *sym) {
    return ownership_is_weakly_killed(sym->ownership);
}

static inline bool sym_may_be_killed(const Sym *sym) {
    return sym_is_killed(sym) || sym_is_weakly_killed(sym);
}

// To use it is surely wrong, and that has not been reported.
static inline bool sym_is_reportably_killed(const Sym *sym) {
    return sym_is_killed(sym) && !(sym->flags & SYM_QUIET);
}

static inline bool sym_is_owned_or_killed(const Sym *sym) {
    return sym_may_be_owned(sym) || sym_is_killed(sym);
}

static inline bool sym_is_dead(const Sym *sym) {
    return sym_is_killed(sym) && !sym_is_nothing(sym);
}

static inline bool sym_is_inexact(const Sym *sym) {
    return sym->inexact || ownership_is_inexact(sym->ownership);
}

// It is on the heap or of unknown storage, and so can be killed.
static inline bool sym_is_releasable(const Sym *sym) {
    return sym->kind == KIND_VALUE || sym->kind == KIND_FRESH;
}

static inline bool sym_is_on_stack(const Sym *sym) {
    return sym->kind == KIND_LOCAL || sym->kind == KIND_STACK;
}

// The function itself has made it.
static inline bool sym_is_new_object(const Sym *sym) {
    return sym->kind == KIND_FRESH || sym_is_on_stack(sym);
}

// It has no contents that a function could change or keep.
static inline bool sym_is_no_object(const Sym *sym) {
    return sym->kind == KIND_FUNCTION || sym->kind == KIND_STANCE;
}

// Where it was killed on some of the paths that the state stands for, or NULL.
static inline const Event *sym_suspected_death(const Sym *sym) {
    bool is_open = sym_is_weakly_killed(sym) && !(sym->flags & SYM_QUIET);
    return is_open && sym_is_releasable(sym) && sym->died && sym->died->kind == EVENT_KILLED ? sym->died
                                                                                             : NULL;
}

// No code but this function's can reach it.
static inline bool sym_is_private(const Sym *sym) {
    return sym_is_new_object(sym) && !sym->ownership.is_exposed;
}

// Adding a symbol or a cell moves the others.
SymId sym_new(State *state, SymKind kind, uint32_t flags);
SymId sym_find(const State *state, OriginId origin); // 0 if the state has none
SymId sym_add_origin(State *state, const Origins *origins, OriginId origin);
SymId sym_of_origin(State *state, const Origins *origins, OriginId origin);

uint32_t cell_seek(const State *state, SymId owner, uint32_t slot, int32_t offset); // the first not before
Cell *cell_find(const State *state, SymId owner, uint32_t slot, int32_t offset);
Cell *cell_put(State *state, SymId owner, uint32_t slot, int32_t offset, Value value);
void cell_remove(State *state, uint32_t index);

static inline bool slot_is_range(uint32_t slot) {
    return slot == SLOT_ZERO || slot == SLOT_BLUR || slot == SLOT_BLUR_NUMBERS;
}

static inline bool slot_is_content(uint32_t slot) {
    return slot == SLOT_HELD || slot == SLOT_OWNED || slot == SLOT_REST;
}

static inline bool slot_is_tie(uint32_t slot) {
    return slot_is_content(slot) || slot == SLOT_NEEDS;
}

static inline bool slot_is_named(uint32_t slot) {
    return slot >= SLOT_NAMED;
}

static inline bool slot_is_stance(uint32_t slot) {
    return slot_is_named(slot) && (slot - SLOT_NAMED) % 2 == 0;
}

static inline bool slot_is_life(uint32_t slot) {
    return slot_is_named(slot) && (slot - SLOT_NAMED) % 2 == 1;
}

static inline bool cell_belongs(const State *state, uint32_t index, SymId owner) {
    return index < state->cells.count && state->cells.at[index].owner == owner;
}

#define EACH_CELL(index, state, owner)                                                                       \
    for (uint32_t index = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, index, owner); (index)++)
#define EACH_SYM(id, state) for (SymId id = SYM_FIRST; (id) < (state)->syms.count; (id)++)
