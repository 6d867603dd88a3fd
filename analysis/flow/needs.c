// Checks what a contract asks of its caller.
#include <string.h>

#include "analysis/flow/call.h"
#include "analysis/flow/effects.h"
#include "analysis/flow/resource.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"

enum {
    MAX_OWNER_STEPS = 64
};

static SymId killed_object(Solver *solver, State *state, const Call *call, const Clause *clause) {
    Value value = call_value(solver, state, call, NULL, clause->a);
    if (value_is_other_number(state, value))
        return 0;
    SymId life = clause->flags & (CLAUSE_IN_PLACE | CLAUSE_EMBEDDABLE)
                     ? resource_life(solver, state, value, clause->dimension, false)
                     : 0;
    return life || (clause->flags & CLAUSE_IN_PLACE) ? life : value_object(state, value);
}

// This comes before the uses, since killing twice is the better name for what may be both.
void needs_check_kills(Solver *solver, State *state, const Call *call, const bool *is_possible) {
    EACH_CLAUSE(clause, call->contract) {
        if (clause->kind != CLAUSE_KILL || !is_possible[clause->group] || call->is_uncertain)
            continue;
        uint8_t kind = call_path(call, clause->a)->kind;
        bool is_certain = !call_hides_kill(call, clause) &&
                          (!(clause->flags & CLAUSE_MAYBE) || (clause->flags & CLAUSE_DECLARED));
        if (kind == PATH_DEEP ||
            (!is_certain && (kind != PATH_PARAMETER || (clause->flags & CLAUSE_MAYBE))) ||
            call_decide(solver, state, call, NULL, clause->group) == TRUTH_FALSE)
            continue;
        call_focus(solver, call, clause, clause->a);
        resource_check_not_killed(solver, state, killed_object(solver, state, call, clause));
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

static void use_varargs(Solver *solver, State *state, const Call *call) {
    const Sym *format = call->fixed ? sym_at(state, call->args[call->fixed - 1].value.sym) : NULL;
    bool is_literal = format && format->kind == KIND_STATIC && format->number;
    uint64_t mentions = is_literal ? printed_as_addresses(solver_literal(solver, format->number)) : 0;
    for (uint32_t i = call->fixed; i < call->count; i++) {
        const Argument *arg = &call->args[i];
        if (!(arg->flags & IR_POINTER) || (i - call->fixed < 64 && ((mentions >> (i - call->fixed)) & 1)))
            continue;
        solver->path = 0;
        solver->subject = arg->text;
        solver->place.argument = arg->place;
        resource_use(solver, state, arg->value);
        effects_access(solver, state, arg->value, ACCESS_READ);
    }
}

static bool starts_a_life(const Contract *contract, PathId path) {
    EACH_CLAUSE(clause, contract)
        if (clause->a == path && (clause->kind == CLAUSE_FILLS || clause->kind == CLAUSE_COPIES ||
                                  (clause->kind == CLAUSE_FRESH && (clause->flags & CLAUSE_IN_PLACE))))
            return true;
    return false;
}

// The storage of an in-place resource stays usable. Only its own functions need it alive.
static void use_life(Solver *solver, State *state, const Call *call, PathId path, Value value) {
    for (uint32_t i = cell_seek(state, value.sym, SLOT_NAMED, INT32_MIN); cell_belongs(state, i, value.sym);
         i++) {
        const Cell *cell = &state->cells.at[i];
        if (slot_is_life(cell->slot) && cell->offset == value.offset && !starts_a_life(call->contract, path))
            resource_check_alive(solver, state, cell->value.sym);
    }
}

static void use_path(Solver *solver, State *state, const Call *call, const Clause *clause, PathId path) {
    uint8_t kind = call_path(call, path)->kind;
    if (kind == PATH_GLOBAL && (solver->flags & CONTRACT_READS_GLOBALS) && !effects_are_checked(solver))
        return;
    call_focus(solver, call, clause, path);
    if (kind == PATH_VARARGS) {
        use_varargs(solver, state, call);
        return;
    }
    Value value = call_value(solver, state, call, NULL, path);
    if (value.sym < SYM_FIRST)
        return;
    const Sym *object = sym_at(state, value_object(state, value));
    if (clause->kind == CLAUSE_USES && (clause->flags & CLAUSE_MAYBE))
        touch_roots(solver, solver_roots(solver, object, kind == PATH_DEEP), REACH_USE);
    else if (kind == PATH_DEEP)
        resource_use_deep(solver, state, value);
    else
        resource_use(solver, state, value);
    if (kind != PATH_DEEP && ((clause->flags & CLAUSE_DECLARED) || clause->witness.callee))
        use_life(solver, state, call, path, value);
    if (clause->kind == CLAUSE_USES)
        effects_access(solver, state, value, kind == PATH_DEEP ? ACCESS_READ_DEEP : ACCESS_READ);
}

// The use happens only where its group's conditions hold, which is worth a look only if it would matter.
void needs_use_guarded(Solver *solver, State *state, const Call *call, const Clause *clause) {
    SymId object = value_object(state, call_value(solver, state, call, NULL, clause->a));
    const Sym *sym = sym_at(state, object);
    bool is_news = solver_is_input(solver, sym) && !solver_origin(solver, sym->origin)->use;
    if (!is_news || sym_is_killed(sym)) {
        if (call_decide(solver, state, call, NULL, clause->group) != TRUTH_FALSE)
            use_path(solver, state, call, clause, clause->a);
        return;
    }
    State *probe = solver_clone(solver, state);
    if (call_assume(solver, probe, call, NULL, clause->group))
        use_path(solver, probe, call, clause, clause->a);
    state_drop(solver->pool, probe);
}

static Truth derives_from(const Solver *solver, const State *state, SymId id, SymId owner, int *steps) {
    Truth found = TRUTH_FALSE;
    for (uint32_t i = cell_seek(state, id, SLOT_NEEDS, INT32_MIN); cell_belongs(state, i, id); i++) {
        if (state->cells.at[i].slot != SLOT_NEEDS || --*steps < 0)
            break;
        SymId needed = value_object(state, state->cells.at[i].value);
        const Sym *sym = sym_at(state, needed);
        Truth truth = needed == owner ? TRUTH_TRUE : derives_from(solver, state, needed, owner, steps);
        if (truth == TRUTH_TRUE)
            return truth;
        if (truth == TRUTH_EITHER || (sym->inexact & (INEXACT_VALUE | INEXACT_ALIASES)) ||
            (sym->kind == KIND_VALUE && !sym->origin))
            found = TRUTH_EITHER;
    }
    return found;
}

static void check_from(Solver *solver, State *state, const Call *call, const Clause *clause) {
    Value owner_value = call_value(solver, state, call, NULL, clause->b);
    SymId id = value_object(state, call_value(solver, state, call, NULL, clause->a));
    SymId owner = value_object(state, owner_value);
    Sym *sym = sym_at(state, id);
    const Sym *claimed = sym_at(state, owner);
    if (id < SYM_FIRST || owner < SYM_FIRST || id == owner || sym_is_nothing(sym) || sym_is_killed(sym) ||
        (sym->flags & SYM_QUIET))
        return;
    int steps = MAX_OWNER_STEPS;
    Truth truth = derives_from(solver, state, id, owner, &steps);
    if (truth == TRUTH_TRUE)
        return;
    solver->wants_exact |= (sym->inexact | claimed->inexact) & (INEXACT_VALUE | INEXACT_ALIASES);
    bool is_open = !(sym->flags & SYM_TIED) && sym->kind == KIND_VALUE;
    if (is_open && solver_is_input(solver, sym) && solver_is_input(solver, claimed)) {
        touch_add(solver, (Touch){.kind = CLAUSE_FROM, .origin = sym->origin, .other = claimed->origin});
        return;
    }
    if (truth == TRUTH_EITHER || (claimed->kind == KIND_VALUE && !claimed->origin) ||
        (is_open && !(sym->origin && claimed->kind == KIND_FRESH))) {
        story_doubt(solver, "it is not known whether '%s' comes from '%s'", story_subject(solver),
                    call_path_text(solver, call, clause->b));
        return;
    }
    story_tell_life(solver,
                    story_report(solver, RULE_WRONG_OWNER, "'%s' does not come from '%s', as '%s' needs",
                                 story_subject(solver), call_path_text(solver, call, clause->b), call->name),
                    state, id);
    sym->flags |= SYM_QUIET;
}

static void check_state(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    State *state = fork->state;
    const FlowWorld *world = solver_world(solver);
    SymId id = stance_of(solver, state, call_value(solver, state, call, NULL, clause->a), clause);
    const Path *path = call_path(call, clause->a);
    const Argument *arg = call_argument(call, path->kind == PATH_OFFSET ? path->parent : clause->a);
    if (id && clause->final &&
        ((arg && arg->slot && world->is_reentrant(world->context, arg->slot)) ||
         (clause->flags & CLAUSE_MAYBE)))
        sym_at(state, id)->flags |= SYM_REENTRANT;
    stance_need(solver, state, id, call_term(solver, state, call, clause->from),
                call_term(solver, state, call, clause->to), &fork->unifier);
}

// Two paths of an inferred contract may be one object here, and then its later need meets the earlier change.
static bool follows_a_change(Solver *solver, const Call *call, Fork *fork, const Clause *clause) {
    for (const Clause *earlier = call->contract->clauses; earlier < clause; earlier++)
        if (earlier->kind == CLAUSE_CAP && earlier->to && earlier->group == clause->group &&
            earlier->a != clause->a && earlier->dimension == clause->dimension &&
            !(clause->flags & CLAUSE_DECLARED) &&
            value_equal(call_value(solver, fork->state, call, NULL, earlier->a),
                        call->paths[clause->a].before))
            return true;
    return false;
}

static bool uses_its_subject(const Clause *clause) {
    if (!(clause->flags & CLAUSE_DECLARED) || clause->kind == CLAUSE_CALLS)
        return false;
    return clause->kind == CLAUSE_CAP || clause->kind == CLAUSE_IS || clause->kind == CLAUSE_RETAIN ||
           clause->kind == CLAUSE_FROM || clause->kind == CLAUSE_HOLDS || clause->kind == CLAUSE_OWNS ||
           (clause->kind == CLAUSE_KILL && (clause->flags & CLAUSE_IN_PLACE));
}

bool needs_only_forwards(const Call *call, const Argument *arg) {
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

static void use_named(Solver *solver, State *state, const Call *call) {
    const Contract *contract = call->contract;
    bool has_effects = contract->flags & CONTRACT_EFFECTS;
    for (uint32_t i = 0; !call->is_guard && i < call->count && i < CONTRACT_VARARGS_BIT; i++) {
        if (!((contract->named >> i) & 1))
            continue;
        bool is_mentioned = has_effects || needs_only_forwards(call, &call->args[i]);
        EACH_CLAUSE(clause, contract) {
            const Argument *arg = call_argument(call, contract_path_root(contract, clause->a));
            if (clause->kind == CLAUSE_KILL && arg == &call->args[i] && call_argument(call, clause->a))
                is_mentioned = true;
            else if (has_effects && arg == &call->args[i] && call_path(call, clause->a)->parent)
                is_mentioned = false;
        }
        call_focus(solver, call, NULL, 0);
        solver->witness.callee = 0;
        solver->subject = call->args[i].text + (*call->args[i].text == '&');
        solver->place.argument = call->args[i].place;
        if (!is_mentioned)
            resource_use(solver, state, call->args[i].value);
    }
}

void needs_check(Solver *solver, const Call *call, Fork *fork, uint32_t group) {
    State *state = fork->state;
    const Contract *contract = call->contract;
    if (!group && contract->named)
        use_named(solver, state, call);
    EACH_CLAUSE(clause, contract) {
        if (clause->group != group || call->paths[clause->a].is_late)
            continue;
        if (clause->kind == CLAUSE_USES && contract->groups[group].kind == GROUP_WHEN)
            needs_use_guarded(solver, state, call, clause);
        else if (clause->kind == CLAUSE_USES || (uses_its_subject(clause) && !call->is_guard))
            use_path(solver, state, call, clause, clause->a);
        if (call->only_kills)
            continue;
        if (clause->kind == CLAUSE_FROM || clause->kind == CLAUSE_SEPARATE || clause->kind == CLAUSE_CAP)
            call_focus(solver, call, clause, clause->a);
        if (clause->kind == CLAUSE_FROM)
            check_from(solver, state, call, clause);
        else if (clause->kind == CLAUSE_SEPARATE)
            effects_separate(solver, state, call, clause);
        else if (clause->kind == CLAUSE_CAP && !follows_a_change(solver, call, fork, clause))
            check_state(solver, call, fork, clause);
    }
}
