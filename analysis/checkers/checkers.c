// Sends each event to the checkers that want it, in the order of the rules.
#include "analysis/checkers/checkers.h"

#include <stdlib.h>

// Bad clauses are found when they are bound, before any function is solved.
const Checker annotation_checker = {0};

#define CHECKER_ADDRESS(enumerator, name, module) &module##_checker,

static const Checker *const checkers[RULE_COUNT + 1] = {RULES(CHECKER_ADDRESS) NULL};

#define EACH_CHECKER(checker, event)                                                                         \
    for (const Checker *const *next = checkers, *checker; ((checker) = *next); next++)                       \
        if ((checker)->event)

void checkers_start(Checking *checking, Domain *domain) {
    *checking = (Checking){.domain = domain};
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        if (checkers[rule]->memory_size)
            checking->memory[rule] = arena_alloc(domain->arena, checkers[rule]->memory_size);
}

void checkers_free(Checking *checking) {
    EACH_CHECKER(checker, release)
        checker->release(checking);
    free(checking->candidates.at);
}

void checkers_take_losses(Checking *checking) {
    Precision *precision = &checking->domain->precision;
    for (uint32_t i = 0; i < precision->losses.count; i++)
        EACH_CHECKER(checker, loss)
            checker->loss(checking, &precision->losses.at[i]);
    precision->losses.count = 0;
}

void checkers_enter(Checking *checking, State *state) {
    EACH_CHECKER(checker, enter)
        checker->enter(checking, state);
}

void checkers_access(Checking *checking, const State *state, Value value, Access access) {
    EACH_CHECKER(checker, access)
        checker->access(checking, state, value, access);
}

bool checkers_use(Checking *checking, State *state, SymId object) {
    EACH_CHECKER(checker, use)
        if (checker->use(checking, state, object))
            return true;
    return false;
}

bool checkers_before_kill(Checking *checking, State *state, SymId object) {
    EACH_CHECKER(checker, before_kill)
        if (checker->before_kill(checking, state, object))
            return true;
    return false;
}

bool checkers_kill(Checking *checking, State *state, Value value, const Kill *kill) {
    EACH_CHECKER(checker, kill)
        if (checker->kill(checking, state, value, kill))
            return true;
    return false;
}

void checkers_need_state(Checking *checking, State *state, const StateNeed *need) {
    EACH_CHECKER(checker, need_state)
        checker->need_state(checking, state, need);
}

void checkers_need(Checking *checking, State *state, const Call *call, const Clause *clause) {
    EACH_CHECKER(checker, need)
        checker->need(checking, state, call, clause);
}

void checkers_call(Checking *checking, State *state, const Call *call) {
    EACH_CHECKER(checker, call)
        checker->call(checking, state, call);
}

void checkers_end_scope(Checking *checking, State *state, AccessPathId local) {
    EACH_CHECKER(checker, end_scope)
        checker->end_scope(checking, state, local);
}

void checkers_end_iteration(Checking *checking, State *state, uint32_t head_rank) {
    EACH_CHECKER(checker, end_iteration)
        checker->end_iteration(checking, state, head_rank);
}

void checkers_before_return(Checking *checking, const Return *exit) {
    EACH_CHECKER(checker, before_return)
        checker->before_return(checking, exit);
}

void checkers_after_return(Checking *checking, const Return *exit) {
    EACH_CHECKER(checker, after_return)
        checker->after_return(checking, exit);
}

void checkers_finish(Checking *checking, States *outcomes) {
    EACH_CHECKER(checker, finish)
        checker->finish(checking, outcomes);
}
