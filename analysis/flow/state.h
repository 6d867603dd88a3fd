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
    SYM_OWED = 2,
    SYM_LOOSE = 4, // precision was lost: a leak only if no path at all releases it
    SYM_KILLED = 8,
    SYM_MAYBE_KILLED = 16,
    SYM_QUIET = 32,        // reported already, or killed for reasons that the caller cannot see
    SYM_OWNED = 64,        // dies with a box
    SYM_KEPT = 128,        // an input that was stored where it outlives the call
    SYM_FORGOTTEN = 256,   // went to unknown code
    SYM_EXPOSED = 512,     // code that is not followed can reach it
    SYM_SHARED = 1024,     // others hold references of unknown number
    SYM_MERGED = 2048,     // stands for different values on different paths
    SYM_ALIASED = 4096,    // a join has made two symbols of it
    SYM_CALLED = 16384,    // an input that has been called
    SYM_PICKED = 1 << 15,  // taken out of a box
    SYM_CARRIES = 1 << 16, // it is or reaches a resource; set by collecting
    SYM_CHANGED = 1 << 17, // a stance: a call has made a transition. A life: it replaces the caller's
    SYM_REENTRANT = 1 << 18,
    SYM_IN_HAND = 1 << 23,  // registers reach it without going through an input; set by collecting
    SYM_UNSURE = 1 << 24,   // a join took its fate lightly, because it was not in hand
    SYM_DISTANCE = 1 << 25, // computed from the difference of two pointers
    SYM_SHIFTED = 1 << 27,  // a join has made one value of NULL and of this with an offset
    // These only spare a search.
    SYM_FILLED = 1 << 19,  // it may have cells that are ranges
    SYM_INDEXED = 1 << 20, // other symbols may point into it
    SYM_TIED = 1 << 21,    // it may have cells of SLOT_NEEDS
    SYM_EQUATED = 1 << 22, // a test may have found it equal to another
    // Each bit says what is no longer known: the debt, the death, the count, the value or the aliases.
    SYM_INEXACT = SYM_LOOSE | SYM_MAYBE_KILLED | SYM_SHARED | SYM_MERGED | SYM_ALIASED,
};

// Beside the values of IrBinary.
enum {
    OP_NONE = 255,
    OP_FIXED = 253,  // the address that the global at 'a' always holds
    OP_INSIDE = 254, // points into the same object as 'a': element 'b' of 'number' bytes, if b is known
};

typedef struct Sym {
    Range range;
    uint32_t flags;
    OriginId origin;
    Roots roots;
    uint8_t kind;
    uint8_t references; // beyond the first
    uint8_t op, depth;  // if it is an expression over a and b
    int32_t number;     // KIND_STATIC: a literal, as in solver_literal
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

static inline bool sym_is_dead(const Sym *sym) {
    return (sym->flags & SYM_KILLED) && !sym_is_nothing(sym);
}

// SYM_OWED if to lose it is surely a leak, and SYM_KILLED if to use it is surely wrong.
static inline uint32_t sym_claims(const Sym *sym) {
    return ((sym->flags & (SYM_OWED | SYM_LOOSE)) == SYM_OWED ? SYM_OWED : 0) |
           ((sym->flags & (SYM_KILLED | SYM_QUIET)) == SYM_KILLED ? SYM_KILLED : 0);
}

// Where it was killed on some of the paths that the state stands for, or NULL.
static inline const Event *sym_suspected_death(const Sym *sym) {
    bool is_open = (sym->flags & (SYM_MAYBE_KILLED | SYM_KILLED | SYM_QUIET)) == SYM_MAYBE_KILLED;
    return is_open && sym->kind <= KIND_FRESH && sym->died && sym->died->kind == EVENT_KILLED ? sym->died
                                                                                              : NULL;
}

static inline void sym_loosen(Sym *sym) {
    sym->flags |= SYM_LOOSE;
}

// No code but this function's can reach it.
static inline bool sym_is_private(const Sym *sym) {
    return sym->kind >= KIND_FRESH && sym->kind <= KIND_STACK && !(sym->flags & SYM_EXPOSED);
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
    return slot >= SLOT_ZERO && slot <= SLOT_BLUR_NUMBERS;
}

static inline bool slot_is_stance(uint32_t slot) {
    return slot >= SLOT_NAMED && (slot - SLOT_NAMED) % 2 == 0;
}

static inline bool slot_is_life(uint32_t slot) {
    return slot >= SLOT_NAMED && (slot - SLOT_NAMED) % 2 == 1;
}

static inline bool cell_belongs(const State *state, uint32_t index, SymId owner) {
    return index < state->cells.count && state->cells.at[index].owner == owner;
}

#define EACH_CELL(index, state, owner)                                                                       \
    for (uint32_t index = cell_seek(state, owner, 0, INT32_MIN); cell_belongs(state, index, owner); (index)++)
#define EACH_SYM(id, state) for (SymId id = SYM_FIRST; (id) < (state)->syms.count; (id)++)
