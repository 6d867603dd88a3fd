// Calls: one mechanism applies every contract, whether it was written, modelled or inferred.
#pragma once
#include "analysis/flow/facts.h"
#include "analysis/flow/heap.h"
#include "analysis/flow/unify.h"

typedef struct Argument {
    Value value;
    uint32_t flags, extent; // as in IrArg
    IrTypeId pointee;
    IrString slot;
    uint32_t place; // as in FlowPlace.argument
    bool is_written_constant;
    const char *text;
} Argument;

// Beside the flags of an instruction, and of an argument.
enum {
    CALL_PARALLEL = 1 << 16,
    ARGUMENT_VARIADIC = 1 << 16
};

// What a call knows about one path of the contract.
typedef struct PathValue {
    Value before;
    bool is_known;
    bool is_late; // it goes through the result or new(), so it has no value before the call
} PathValue;

typedef struct Call {
    const FlowCallee *callee; // NULL if the contract is a type's
    const Contract *contract;
    const char *name;
    const char *target; // what the result is assigned to, or ""
    const char *self_text;
    const Argument *args;
    uint32_t count, fixed;
    Value self;
    Value object; // receives a struct result
    IrReg dst;
    uint32_t flags; // of the instruction
    uint32_t depth; // of calls that contracts make
    bool is_guard, is_uncertain, only_kills;
    bool is_guessed;       // the target is what other objects hold in a member that may be NULL
    bool has_alternatives; // more than one outcome is possible
    PathValue *paths;
    Range first_result; // before any group is chosen
} Call;

// One way through the contract.
typedef struct Fork {
    State *state;
    Value result;
    uint64_t active[4]; // the groups that apply
    Unifier unifier;
} Fork;

// call.c. These take the state over, and add the states after the call to 'out'.
void call_run(Solver *solver, State *state, Call *call, const IrCall *site, States *out);
void call_function(Solver *solver, State *state, Call *call, Value function, States *out);
// An argument that goes to code of which nothing is known.
void call_pass_to_unknown(Solver *solver, State *state, const Argument *arg);
// Such code runs. 'calls_back' if it may run any function of the program.
void call_unknown_code(Solver *solver, State *state, bool calls_back);

// targets.c: the contract on which all the targets agree. Sets *is_telling if it acquires or releases.
const FlowCallee *targets_agreed(Solver *solver, FlowTargets targets, uint32_t count, bool *is_telling);

// paths.c
void call_start_paths(Solver *solver, Call *call, PathValue *room, uint32_t room_count);
OriginId call_global(Solver *solver, Atom name);
// 'fork' may be NULL before the call has a result. For deep(p), this is p.
Value call_value(Solver *solver, State *state, const Call *call, const Fork *fork, PathId path);
Value call_place(Solver *solver, State *state, const Call *call, const Fork *fork, PathId path);
Region call_region(Solver *solver, State *state, const Call *call, const Fork *fork, PathId path,
                   int32_t size);
const Argument *call_argument(const Call *call, PathId path); // if the path is a parameter
// Whether the argument, which may be NULL, points to numbers that are neither pointers nor handles.
bool call_is_text(const Solver *solver, const Argument *arg);
Argument *call_inner_arguments(Solver *solver, const Call *call, const Clause *calls); // of a CALLS clause

const char *call_path_text(const Solver *solver, const Call *call, PathId path);
const Term *call_term(Solver *solver, const State *state, const Call *call, const Term *term);
Test call_condition(Solver *solver, State *state, const Call *call, const Fork *fork,
                    const Condition *condition);
Truth call_decide(Solver *solver, State *state, const Call *call, const Fork *fork, uint32_t group);
bool call_assume(Solver *solver, State *state, const Call *call, const Fork *fork, uint32_t group);
// Stands the solver at this clause of the call, about this path.
void call_focus(Solver *solver, const Call *call, const Clause *clause, PathId path);

// apply.c
void call_apply(Solver *solver, State *state, Call *call, States *out);
// Calls 'next' once for each way in which the conditions of the WHEN groups can come out. It owns the state.
typedef void CallNext(Solver *solver, const Call *call, Fork *fork, void *context);
void call_split(Solver *solver, const Call *call, Fork *fork, CallNext *next, void *context);

// needs.c: what must hold before the call.
void needs_check_kills(Solver *solver, State *state, const Call *call, const bool *is_possible);
void needs_check(Solver *solver, const Call *call, Fork *fork, uint32_t group);
void needs_use_guarded(Solver *solver, State *state, const Call *call, const Clause *clause);

// Whether the contract says no more of the argument than that it calls it or passes it to such a call.
bool needs_only_forwards(const Call *call, const Argument *arg);

// transfer.c: what the call does.
void transfer_apply(Solver *solver, const Call *call, Fork *fork, States *out);
// results.c: what it leaves behind. Returns false if the path cannot be taken.
bool results_assign(Solver *solver, const Call *call, Fork *fork);
void results_tie(Solver *solver, const Call *call, Fork *fork);
void results_deliver(Solver *solver, const Call *call, Fork *fork, States *out);
Range results_range(const Clause *sets);

static inline const Path *call_path(const Call *call, PathId path) {
    return &call->contract->paths[path];
}

// Whether others hold references of a number that the caller does not know, and it does not ask.
static inline bool call_hides_kill(const Call *call, const Clause *kill) {
    return (kill->flags & CLAUSE_COUNTED) && call->has_alternatives &&
           (call->dst == IR_NO_REG || (call->flags & IR_DISCARDED));
}

static inline bool fork_has(const Fork *fork, const Clause *clause) {
    return bit_test(fork->active, clause->group);
}
