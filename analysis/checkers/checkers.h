// Sends each event to the checkers that want it, in the order of the rules.
#pragma once
#include "analysis/checkers/checker.h"

void checkers_start(Checking *checking, Domain *domain);
void checkers_free(Checking *checking);
// Offers the checkers what the domain has lost since the last time.
void checkers_take_losses(Checking *checking);
void checkers_enter(Checking *checking, State *state);
void checkers_access(Checking *checking, const State *state, Value value, Access access);
bool checkers_use(Checking *checking, State *state, SymId object);
bool checkers_before_kill(Checking *checking, State *state, SymId object);
bool checkers_kill(Checking *checking, State *state, Value value, const Kill *kill);
void checkers_need_state(Checking *checking, State *state, const StateNeed *need);
void checkers_need(Checking *checking, State *state, const Call *call, const Clause *clause);
void checkers_call(Checking *checking, State *state, const Call *call);
void checkers_end_scope(Checking *checking, State *state, AccessPathId local);
void checkers_end_iteration(Checking *checking, State *state, uint32_t head_rank);
void checkers_before_return(Checking *checking, const Return *exit);
void checkers_after_return(Checking *checking, const Return *exit);
void checkers_finish(Checking *checking, States *outcomes);
