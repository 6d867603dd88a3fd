// What a contract asks of its caller: that what it uses or kills is alive, and is in the right state.
//
// They run before the call changes anything, so a path that has no value until after it is left out.
#include "analysis/exec/preconditions.h"

#include <string.h>

#include "analysis/checkers/checkers.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/cell.h"
#include "analysis/exec/clauses.h"
#include "analysis/exec/lifetime.h"

static SymId killed_object(Domain *domain, State *state, const Call *call, const Clause *clause) {
    Value value = actuals_value(domain, state, call, NULL, clause->a);
    if (value_is_other_number(state, value))
        return 0;
    SymId resource = clause->flags & (CLAUSE_IN_PLACE | CLAUSE_EMBEDDABLE)
                         ? resource_in_place(domain, state, value, clause->dimension, false)
                         : 0;
    return resource || (clause->flags & CLAUSE_IN_PLACE) ? resource : value_object(state, value);
}

// This comes before the uses, since killing twice is the better name for what may be both.
void preconditions_check_kills(Checking *checking, State *state, const Call *call, const bool *is_possible) {
    EACH_CLAUSE(clause, call->contract) {
        if (clause->kind != CLAUSE_KILL || !is_possible[clause->group] || call->is_uncertain)
            continue;
        uint8_t kind = call_path(call, clause->a)->kind;
        bool is_certain = !call_hides_kill(call, clause) &&
                          (!(clause->flags & CLAUSE_MAYBE) || (clause->flags & CLAUSE_DECLARED));
        if (kind == PATH_DEEP ||
            (!is_certain && (kind != PATH_PARAMETER || (clause->flags & CLAUSE_MAYBE))) ||
            actuals_decide(checking->domain, state, call, NULL, clause->group) == TRUTH_FALSE)
            continue;
        cursor_focus(checking->domain, call, clause, clause->a);
        checkers_before_kill(checking, state, killed_object(checking->domain, state, call, clause));
    }
}

// Bit i is set if the format prints its argument i with %p.
static uint64_t printed_as_addresses(const char *format) {
    uint64_t mentions = 0;
    uint32_t index = 0;
    for (const char *at = format; (at = strchr(at, '%')) && index < 64;) {
        size_t length = strspn(++at, "0123456789$#-+ '.*hlLqjzt");
        for (size_t i = 0; i < length; i++)
            index += at[i] == '*';
        at += length;
        if (!*at)
            break;
        if (*at == 'p' && index < 64)
            mentions |= (uint64_t)1 << index;
        index += *at != '%' && *at != 'm';
        at++;
    }
    return mentions;
}

static void use_varargs(Checking *checking, State *state, const Call *call) {
    Domain *domain = checking->domain;
    const Sym *format = call->fixed ? sym_at(state, call->args[call->fixed - 1].value.sym) : NULL;
    bool is_literal = format && format->kind == KIND_STATIC && format->number;
    uint64_t mentions = is_literal ? printed_as_addresses(domain_literal(domain, format->number)) : 0;
    for (uint32_t i = call->fixed; i < call->count; i++) {
        const Argument *arg = &call->args[i];
        if (!(arg->flags & IR_POINTER) || (i - call->fixed < 64 && ((mentions >> (i - call->fixed)) & 1)))
            continue;
        domain->at.path = 0;
        domain->at.subject = arg->text;
        domain->at.place.argument = arg->place;
        lifetime_use(checking, state, arg->value);
        checkers_access(checking, state, arg->value, ACCESS_READ);
    }
}

static bool starts_in_place(const Contract *contract, PathId path) {
    EACH_CLAUSE(clause, contract)
        if (clause->a == path && (clause->kind == CLAUSE_FILLS || clause->kind == CLAUSE_COPIES ||
                                  (clause->kind == CLAUSE_FRESH && (clause->flags & CLAUSE_IN_PLACE))))
            return true;
    return false;
}

// The storage of an in-place resource stays usable. Only its own functions need it alive.
static void use_in_place(Checking *checking, State *state, const Call *call, PathId path, Value value) {
    for (uint32_t i = cell_seek(state, value.sym, CELL_NAMED, INT32_MIN); cell_belongs(state, i, value.sym);
         i++) {
        const Cell *cell = &state->cells.at[i];
        if (cell_kind_is_in_place(cell->kind) && cell->offset == value.offset &&
            !starts_in_place(call->contract, path))
            checkers_use(checking, state, cell->value.sym);
    }
}

static void use_path(Checking *checking, State *state, const Call *call, const Clause *clause, PathId path) {
    Domain *domain = checking->domain;
    uint8_t kind = call_path(call, path)->kind;
    if (kind == PATH_GLOBAL && (domain->modref.flags & CONTRACT_READS_GLOBALS) &&
        !domain_checks_effects(domain))
        return;
    cursor_focus(domain, call, clause, path);
    if (kind == PATH_VARARGS) {
        use_varargs(checking, state, call);
        return;
    }
    Value value = actuals_value(domain, state, call, NULL, path);
    if (value.sym < SYM_FIRST)
        return;
    const Sym *object = sym_at(state, value_object(state, value));
    if (clause->kind == CLAUSE_USES && (clause->flags & CLAUSE_MAYBE))
        modref_add_roots(domain, domain_roots(domain, object, kind == PATH_DEEP), EFFECT_USE);
    else if (kind == PATH_DEEP)
        lifetime_use_deep(checking, state, value);
    else
        lifetime_use(checking, state, value);
    if (kind != PATH_DEEP && ((clause->flags & CLAUSE_DECLARED) || clause->witness.callee))
        use_in_place(checking, state, call, path, value);
    if (clause->kind == CLAUSE_USES)
        checkers_access(checking, state, value, kind == PATH_DEEP ? ACCESS_READ_DEEP : ACCESS_READ);
}

// The use happens only where its group's conditions hold, which is worth a look only if it would matter.
static void use_guarded(Checking *checking, State *state, const Call *call, const Clause *clause) {
    Domain *domain = checking->domain;
    SymId object = value_object(state, actuals_value(domain, state, call, NULL, clause->a));
    const Sym *sym = sym_at(state, object);
    bool is_news = domain_is_input(domain, sym) && !domain_path_of(domain, sym)->use;
    if (!is_news || sym_is_killed(sym)) {
        if (actuals_decide(domain, state, call, NULL, clause->group) != TRUTH_FALSE)
            use_path(checking, state, call, clause, clause->a);
        return;
    }
    State *probe = domain_clone(domain, state);
    if (actuals_assume(domain, probe, call, NULL, clause->group))
        use_path(checking, probe, call, clause, clause->a);
    state_drop(domain->pool, probe);
}

// Two paths of an inferred contract may be one object here, and then its later need meets the earlier change.
static bool follows_a_change(Domain *domain, const Call *call, Fork *fork, const Clause *clause) {
    for (const Clause *earlier = call->contract->clauses; earlier < clause; earlier++)
        if (earlier->kind == CLAUSE_CAP && earlier->to && earlier->group == clause->group &&
            earlier->a != clause->a && earlier->dimension == clause->dimension &&
            !(clause->flags & CLAUSE_DECLARED) &&
            value_equal(actuals_value(domain, fork->state, call, NULL, earlier->a),
                        call->paths[clause->a].before))
            return true;
    return false;
}

void preconditions_state(Executor *exec, const Call *call, Fork *fork, const Clause *clause) {
    Domain *domain = exec->domain;
    if (follows_a_change(domain, call, fork, clause))
        return;
    State *state = fork->state;
    const FlowWorld *world = domain_world(domain);
    SymId id = typestate_of(domain, state, actuals_value(domain, state, call, NULL, clause->a), clause);
    const Path *path = call_path(call, clause->a);
    const Argument *arg = call_argument(call, path->kind == PATH_OFFSET ? path->parent : clause->a);
    if (id && clause->final &&
        ((arg && arg->slot && world->is_reentrant(world->context, arg->slot)) ||
         (clause->flags & CLAUSE_MAYBE)))
        sym_at(state, id)->flags |= SYM_REENTRANT;
    checkers_need_state(exec->checking, state,
                        &(StateNeed){id, actuals_term(domain, state, call, clause->from),
                                     actuals_term(domain, state, call, clause->to), &fork->unifier});
}

static bool uses_its_subject(const Clause *clause) {
    return (clause->flags & CLAUSE_DECLARED) &&
           (clause_kind_has(clause->kind, TRAIT_USES_SUBJECT) ||
            (clause->kind == CLAUSE_KILL && (clause->flags & CLAUSE_IN_PLACE)));
}

bool preconditions_only_forwards(const Call *call, const Argument *arg) {
    const Contract *contract = call->contract;
    bool is_forwarded = false;
    EACH_CLAUSE(clause, contract) {
        if (clause->kind != CLAUSE_CALLS && clause->kind != CLAUSE_SCOPED &&
            call_argument(call, contract_path_root(contract, clause->a)) == arg)
            return false;
        for (uint32_t i = 0; i < clause->argument_count; i++)
            is_forwarded |= call_argument(call, contract->arguments[clause->first_argument + i]) == arg;
    }
    return is_forwarded;
}

static void use_named(Checking *checking, State *state, const Call *call) {
    Domain *domain = checking->domain;
    const Contract *contract = call->contract;
    bool has_effects = contract->flags & CONTRACT_EFFECTS;
    for (uint32_t i = 0; !call->is_guard && i < call->count && i < CONTRACT_VARARGS_BIT; i++) {
        if (!((contract->named >> i) & 1))
            continue;
        bool is_mentioned = has_effects || preconditions_only_forwards(call, &call->args[i]);
        EACH_CLAUSE(clause, contract) {
            const Argument *arg = call_argument(call, contract_path_root(contract, clause->a));
            if (clause->kind == CLAUSE_KILL && arg == &call->args[i] && call_argument(call, clause->a))
                is_mentioned = true;
            else if (has_effects && arg == &call->args[i] && call_path(call, clause->a)->parent)
                is_mentioned = false;
        }
        cursor_focus(domain, call, NULL, 0);
        domain->at.witness.callee = 0;
        domain->at.subject = call->args[i].text + (*call->args[i].text == '&');
        domain->at.place.argument = call->args[i].place;
        if (!is_mentioned)
            lifetime_use(checking, state, call->args[i].value);
    }
}

void preconditions_check(Executor *exec, const Call *call, Fork *fork, uint32_t group) {
    State *state = fork->state;
    const Contract *contract = call->contract;
    if (!group && contract->named)
        use_named(exec->checking, state, call);
    EACH_CLAUSE(clause, contract) {
        if (clause->group != group || call->paths[clause->a].is_late)
            continue;
        if (clause->kind == CLAUSE_USES && contract->groups[group].kind == GROUP_WHEN)
            use_guarded(exec->checking, state, call, clause);
        else if (clause->kind == CLAUSE_USES || (uses_its_subject(clause) && !call->is_guard))
            use_path(exec->checking, state, call, clause, clause->a);
        ClauseAction *require = clauses_semantics(clause->kind).require;
        if (require && !call->only_kills) {
            cursor_focus(exec->domain, call, clause, clause->a);
            require(exec, call, fork, clause);
        }
    }
}
