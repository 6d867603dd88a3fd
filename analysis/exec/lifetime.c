// Uses and kills: the checkers see each first, and it takes effect only if none objects.
#include "analysis/exec/lifetime.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/state/value.h"

void lifetime_use(Checking *checking, State *state, Value value) {
    SymId object = value_object(state, value);
    if (state->thread_argument && state->thread_argument->local == sym_at(state, object)->access_path)
        state->thread_argument = NULL;
    if (object >= SYM_FIRST && !value_is_other_number(state, value) && !checkers_use(checking, state, object))
        resource_record_use(checking->domain, state, object);
}

void lifetime_use_deep(Checking *checking, State *state, Value value) {
    SymId container = value_object(state, value);
    SymId *contents = NULL;
    uint32_t count =
        container < SYM_FIRST ? 0 : resource_list_contents(checking->domain, state, container, &contents);
    for (uint32_t i = 0; i < count; i++)
        lifetime_use(checking, state, value_of(contents[i]));
}

void lifetime_kill(Checking *checking, State *state, Value value, Kill kill) {
    SymId object = value_object(state, value);
    Sym *sym = sym_at(state, object);
    if (object < SYM_FIRST || sym_is_nothing(sym) || value_range(state, value).high <= 0 ||
        value_is_other_number(state, value) || (kill.is_suppressed && sym_is_killed(sym)))
        return;
    if (sym->kind == KIND_FUNCTION && !kill.releaser && !kill.inner_releaser) {
        sym->kind = KIND_VALUE; // the right to call it is what ends
        sym->function = NULL;
    }
    checking->domain->at.about = sym->source;
    if (!checkers_before_kill(checking, state, object) && !checkers_kill(checking, state, value, &kill))
        resource_kill(checking->domain, state, value, kill);
}

void lifetime_kill_deep(Checking *checking, State *state, Value value, Kill kill) {
    SymId container = value_object(state, value);
    SymId *contents = NULL;
    uint32_t count =
        container < SYM_FIRST ? 0 : resource_list_contents(checking->domain, state, container, &contents);
    Event *died = trace_event(checking->domain, state, EVENT_KILLED);
    for (uint32_t i = 0; i < count; i++)
        if (!kill.is_suppressed && !(sym_at(state, contents[i])->flags & SYM_PICKED))
            checkers_before_kill(checking, state, contents[i]);
    for (uint32_t i = 0; i < count; i++)
        resource_mark_killed(checking->domain, state, contents[i], died, kill.is_suppressed);
}
