// What the solver believes about the way C is written. None of it follows from the language, so each belief
// can hide a mistake. docs/limits.md lists them for users.
#pragma once
#include "analysis/domain/context/call.h"

// Results.

// Less than zero is a failure. Register 0 holds the result.
bool policy_has_failed(const State *state);
// Whether the results of two exits tell a caller which one it got the lock from. False, NULL and an error
// code promise no lock.
bool policy_result_distinguishes(const Domain *domain, const State *held, const State *free);
// An argument that is tested for a constant or a bit chooses what the function does.
bool policy_is_flag_test(const Sym *a, const Sym *b);
// Programs take MAYBE(SETS) for granted, as that errno is set after a failure, unless they clear the place or
// test it.
bool policy_doubts_status(const Domain *domain, bool clears_status);
// Whoever adds to a result untested, as in 'malloc(length + 1)', takes the call to succeed.
bool policy_relies_on_result(const Domain *domain, IrReg result);

// Reference counts.

// A number in an object that goes down may be its count.
bool policy_counts_down(const State *state, const Cell *old, Value value);
// As in 'if (--p->refs == 0) free(p)', where nobody in sight knows the count.
bool policy_count_reached_zero(const State *state, SymId object);
// A member that is held against 1 before its object is released is a count.
bool policy_tests_last_reference(const Condition *condition);
// Only a function that has raised the count itself can see it reach zero from zero.
bool policy_takes_and_drops(const Domain *domain, const State *state, AccessPathId count);
// A volatile number that is loaded, changed and stored at once is an atomic count.
bool policy_updates_a_count(const IrInstr *load);

// Descriptors.

// After 'close(0)', a descriptor that is opened and not kept takes its place.
bool policy_replaces_standard(const Call *call, const Clause *fresh);
// One that indexes a shared table is kept by that table.
bool policy_files_a_handle(const State *state, Value table, Value index);
// One that becomes a bit of a set, or a tagged number, lives on there.
bool policy_encodes_a_handle(const State *state, IrBinary op, Value handle);

// Lists and threads.

// 'vm->top = &frame; run(); vm->top = saved;' stores twice to one place, even if 'run' may have changed 'vm'.
bool policy_unlinks_a_local(const Domain *domain, const State *state, Value at, const Cell *link);
// A store through a node's own link, as in '*node->back = node->next', replaces the pointer that led to it.
bool policy_unlinks_a_node(const Domain *domain, const State *state, Value at, Value value, SymId node);
// Any call waits for a thread that has been given a local, unless its contract rules that out.
bool policy_may_join_a_thread(const State *state, const Call *call);
