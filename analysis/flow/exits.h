// What is checked where a function returns.
#pragma once
#include "analysis/flow/solver.h"

// Takes the state over. With 'is_aggregate', 'result' is an object of the solver's that holds the struct.
void exit_return(Solver *solver, State *state, Value result, bool is_aggregate);

// The first half of that: finds what escapes and what is lost, and leaves the result in register 0.
void exit_check(Solver *solver, State *state, Value result, bool is_aggregate);

// leaks.c
Leak *leaks_record(Solver *solver, const State *state, const Lost *lost, bool in_loop);
// Reports what has been lost since the loop at this rank was entered, and takes it off the state's list.
void leaks_close_lap(Solver *solver, State *state, uint32_t head_rank);
void leaks_draft(Solver *solver, const Leak *leak);
void leaks_report(Solver *solver);

// locks.c: finds the locks and references that are held at some exits only.
void locks_check(Solver *solver);
// Records what this exit holds of such a finding's, if it is like the exits at which that was found.
void locks_check_again(Solver *solver, const State *exit, const FlowFinding *leak);

// conform.c
// Puts the inputs into the states that the declared contract lets the body count on.
void conform_enter(Solver *solver, State *state);
void conform_check(Solver *solver, const State *exit, bool is_aggregate);
// Whether the declared contract speaks for this dimension of the input.
bool conform_declares_state(const Solver *solver, OriginId origin, int32_t offset, Atom dimension);

// callback.c
void callback_check(Solver *solver, const FlowCallee *function, IrDeclId id);
