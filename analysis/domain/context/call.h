// One call, as its contract sees it: the arguments, and what the contract's paths are called in the caller.
#pragma once
#include "analysis/contracts/unify.h"
#include "analysis/domain/context/domain.h"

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

void call_start_paths(Domain *domain, Call *call, PathValue *room, uint32_t room_count);
const Argument *call_argument(const Call *call, PathId path); // if the path is a parameter
// Whether the argument, which may be NULL, points to numbers that are neither pointers nor handles.
bool call_is_text(const Domain *domain, const Argument *arg);
// The argument that picks this element, or NULL.
const Argument *call_index_of(const Call *call, const Path *element);
const char *call_path_text(const Domain *domain, const Call *call, PathId path);
Argument *call_inner_arguments(Domain *domain, const Call *call, const Clause *calls); // of a CALLS clause

static inline bool call_fork_has(const Fork *fork, const Clause *clause) {
    return bit_test(fork->active, clause->group);
}

static inline const Path *call_path(const Call *call, PathId path) {
    return &call->contract->paths[path];
}

// Whether others hold references of a number that the caller does not know, and it does not ask.
static inline bool call_hides_kill(const Call *call, const Clause *kill) {
    return (kill->flags & CLAUSE_COUNTED) && call->has_alternatives &&
           (call->dst == IR_NO_REG || (call->flags & IR_DISCARDED));
}
