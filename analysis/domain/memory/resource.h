// What happens to a resource: it is acquired, retained, used and killed.
#pragma once
#include "analysis/domain/context/domain.h"

typedef struct Kill {
    Atom releaser, inner_releaser; // the callee if a KILLED_BY names it, and what the callee comes down to
    Atom embeddable;               // the type, if the same call would end a variable of it in place
    bool is_move;                  // see Event
    bool is_suppressed;            // the caller cannot tell whether it happens
    bool is_adoption;              // a container takes it over, and will kill it later
} Kill;

// A dead object that a test has found equal to this one, or else this one.
SymId resource_or_dead_equal(const State *state, SymId object);
// Records a use of the object, and of what it depends on, for the summary.
void resource_record_use(Domain *domain, State *state, SymId object);
// The symbol for those members of a container that the function has not put in itself.
SymId resource_rest(Domain *domain, State *state, SymId container);
// Lists deep(container) in the arena, and returns how many. What the container only depends on is not in it.
uint32_t resource_list_contents(Domain *domain, State *state, SymId container, SymId **contents);
// The symbol dies, and so does all that it owns.
void resource_mark_killed(Domain *domain, State *state, SymId id, const Event *died, bool is_suppressed);
// The checkers have let the kill go ahead.
void resource_kill(Domain *domain, State *state, Value value, Kill kill);
// With 'is_suspicious', a later use or loss is a candidate for confirmation. The cursor must then stand at
// the clause that kills.
void resource_maybe_kill(Domain *domain, State *state, Value value, bool is_suspicious);
void resource_retain(Domain *domain, State *state, Value value);
void resource_acquire(Domain *domain, State *state, SymId id, const Clause *clause);
void resource_end_scope(Domain *domain, State *state, SymId local);
// The symbol for the in-place resource at 'at'. Without 'create', 0 if there is none.
SymId resource_in_place(Domain *domain, State *state, Value at, Atom type, bool create);
