// The interface between the solver and the rules. Each rule is a Checker: it gets the events of a pass, and
// raises candidates. It words nothing.
#pragma once
#include "analysis/checkers/candidate.h"
#include "analysis/domain/context/call.h"
#include "analysis/domain/memory/resource.h"

// What a rule's checker shares with the others during one pass.
typedef struct Checking {
    Domain *domain;
    VEC(Candidate) candidates;
    void *memory[RULE_COUNT]; // each checker's own
    // Set while a function is held to the function-pointer type that it is converted to.
    const char *callback, *callback_type;
    // Set while confirmation seeks a path to a candidate: its clues and its instruction.
    const FlowClues *sought;
    uint32_t sought_instr;
} Checking;

typedef enum Access {
    ACCESS_READ,
    ACCESS_WRITE,
    ACCESS_STORE, // a write to the one scalar that the value points to
    ACCESS_READ_DEEP,
    ACCESS_WRITE_DEEP,
    ACCESS_CLAUSE,  // a kill or a transition
    ACCESS_UNKNOWN, // code runs whose effects are not known. There is no value
} Access;

// The terms are a contract's, with the call's arguments and variables in place.
typedef struct StateNeed {
    SymId typestate; // or 0 if there is no such object
    const Term *from, *to;
    Unifier *unifier;
} StateNeed;

typedef struct Return {
    State *state;
    Value result;             // once the state is collected, it is in register 0
    bool is_aggregate;        // the result is an object of the solver's that holds the struct
    const Lost *lost_earlier; // in 'main': the part of the state's list that was lost before the end
} Return;

// The events. A checker leaves out those that it does not need. The cursor stands at the event's place. Where
// there is a result, true means that the event is faulty: it has no effect, and no later rule sees it.
typedef struct Checker {
    size_t memory_size; // zeroed at the start of each pass
    void (*enter)(Checking *checking, State *state);
    void (*access)(Checking *checking, const State *state, Value value, Access access);
    bool (*use)(Checking *checking, State *state, SymId object);
    // A call may kill the object. This comes before its uses, and again before the kill itself.
    bool (*before_kill)(Checking *checking, State *state, SymId object);
    bool (*kill)(Checking *checking, State *state, Value value, const Kill *kill);
    void (*need_state)(Checking *checking, State *state, const StateNeed *need);
    // A clause of PRECONDITION_KINDS.
    void (*need)(Checking *checking, State *state, const Call *call, const Clause *clause);
    void (*call)(Checking *checking, State *state, const Call *call); // after its preconditions
    void (*end_scope)(Checking *checking, State *state, AccessPathId local);
    void (*end_iteration)(Checking *checking, State *state, uint32_t head_rank);
    void (*before_return)(Checking *checking, const Return *exit);
    void (*after_return)(Checking *checking, const Return *exit); // only the result and the inputs are left
    void (*loss)(Checking *checking, const PrecisionLoss *loss);
    void (*finish)(Checking *checking, States *outcomes); // the pass has seen every path
    void (*release)(Checking *checking);                  // what its memory points to
} Checker;

#define CHECKER_DECLARATION(enumerator, name, module) extern const Checker module##_checker;
RULES(CHECKER_DECLARATION)
