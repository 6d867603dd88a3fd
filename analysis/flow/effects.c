#include "analysis/flow/effects.h"

#include <string.h>

#include "analysis/flow/story.h"
#include "analysis/flow/touch.h"

enum {
    MAX_FOOTPRINT = 64,
    READ_TO_WRITE = 6, // instructions
    MAX_QUALIFIERS = 64
};

static bool is_allowed(const Solver *solver, OriginId id, bool deep, bool writes, bool by_clause) {
    const Origin *origin = solver_origin(solver, id);
    uint32_t listed = ORIGIN_MAY_READ | ORIGIN_MAY_WRITE | ORIGIN_MAY_READ_DEEP | ORIGIN_MAY_WRITE_DEEP;
    if (!deep &&
        (origin->flags & (ORIGIN_BY_VALUE | ORIGIN_CONSTANT | (writes ? ORIGIN_MAY_WRITE : ORIGIN_MAY_READ))))
        return true;
    for (bool is_below = deep; id; id = origin->parent, is_below = true) {
        origin = solver_origin(solver, id);
        if ((is_below && (origin->flags & (writes ? ORIGIN_MAY_WRITE_DEEP : ORIGIN_MAY_READ_DEEP))) ||
            (!writes && (origin->flags & ORIGIN_CONSTANT)) ||
            (!is_below && (origin->flags & ORIGIN_ABOVE_NAMED) && !(origin->flags & listed)) ||
            ((origin->flags & ORIGIN_NAMED) && (by_clause || !(origin->flags & listed))))
            return true;
    }
    return false;
}

static const char *declared_word(const Solver *solver) {
    const Contract *contract = solver->declared;
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_USES)
            return "its EFFECTS do not allow that";
    return contract->flags & CONTRACT_IO ? "its EFFECTS do not allow that" : "it is PURE";
}

static void report_effect(Solver *solver, const char *what) {
    const char *name = solver->call && solver->call->name ? solver->call->name : NULL;
    const char *function = solver_text(solver, solver->unit->symbols[solver->task->function->symbol].name);
    if (solver->callback)
        story_report(solver, RULE_EFFECT, "it %s, which the type's EFFECTS do not allow", what);
    else if (name)
        story_report(solver, RULE_EFFECT, "'%s' %s by calling '%s', but %s", function, what, name,
                     declared_word(solver));
    else
        story_report(solver, RULE_EFFECT, "'%s' %s, but %s", function, what, declared_word(solver));
}

// One mistake gets one report, however often the body touches the object.
static void allow(Solver *solver, OriginId id, bool deep, bool writes) {
    uint16_t reading = deep ? ORIGIN_MAY_READ_DEEP : ORIGIN_MAY_READ;
    uint16_t writing = deep ? ORIGIN_MAY_WRITE_DEEP : ORIGIN_MAY_WRITE;
    solver_origin(solver, id)->flags |= reading | (writes ? writing : 0);
}

void effects_check_access(Solver *solver, const State *state, Value value, Access access) {
    const Sym *object = sym_at(state, value_object(state, value));
    bool writes = access != ACCESS_READ && access != ACCESS_READ_DEEP;
    bool deep = access == ACCESS_READ_DEEP || access == ACCESS_WRITE_DEEP;
    if (solver->callback && access == ACCESS_STORE && object->origin)
        solver_origin(solver, object->origin)->flags |= ORIGIN_ACCESSED;
    if (!effects_are_checked(solver) || value.sym < SYM_FIRST || sym_is_nothing(object))
        return;
    OriginId member = access == ACCESS_STORE && object->origin
                          ? origin_find_load(&solver->origins, object->origin, value.offset)
                          : 0;
    if (solver_origin(solver, member)->flags & ORIGIN_MAY_STORE)
        return;
    RootBit touched[ROOT_OTHER_GLOBALS];
    uint32_t count = 0;
    if (solver_is_input(solver, object))
        touched[count++] = (RootBit){object->origin, deep};
    for (uint32_t bit = 0; !object->origin && bit < solver->origins.bit_count; bit++)
        if ((object->roots >> bit) & 1)
            touched[count++] =
                (RootBit){solver->origins.bits[bit].origin, deep || solver->origins.bits[bit].deep};
    for (uint32_t i = 0; i < count; i++) {
        if (is_allowed(solver, touched[i].origin, touched[i].deep, writes, access == ACCESS_CLAUSE))
            continue;
        // "x++" is one mistake, and the write is the better name for it.
        const FlowFinding *last =
            solver->drafts.count ? &solver->drafts.at[solver->drafts.count - 1].finding : NULL;
        if (writes && last && last->rule == RULE_EFFECT && solver->last_read == touched[i].origin &&
            solver->place.instr - last->place.instr <= READ_TO_WRITE)
            solver->drafts.count--;
        solver->last_read = writes ? 0 : touched[i].origin;
        const char *subject = story_subject(solver);
        const char *verb = writes ? "changes" : "reads";
        bool is_variable = *subject == '&' || object->kind == KIND_STATIC;
        report_effect(solver, arena_format(solver->arena, is_variable ? "%s '%s'" : "%s what '%s' points to",
                                           verb, subject + (*subject == '&')));
        if (solver->pass != PASS_QUICK)
            allow(solver, touched[i].origin, touched[i].deep, writes);
    }
}

void effects_unknown(Solver *solver) {
    if (effects_are_checked(solver))
        story_doubt(solver, "the effects of this call are not known");
}

typedef struct Footprint {
    struct {
        Region region;
        bool writes;
        const char *text;
    } at[MAX_FOOTPRINT];
    uint32_t count;
} Footprint;

static void add_footprint(Footprint *print, const State *state, Region region, bool writes,
                          const char *text) {
    region = region_in_object(state, region);
    if (region.at.sym < SYM_FIRST || print->count == MAX_FOOTPRINT ||
        !(sym_at(state, region.at.sym)->flags & SYM_POINTER) || sym_is_nothing(sym_at(state, region.at.sym)))
        return;
    print->at[print->count].region = region;
    print->at[print->count].writes = writes;
    print->at[print->count++].text = text;
}

static void clause_footprint(Solver *solver, State *state, const Call *inner, const Clause *clause,
                             Footprint *print) {
    const Path *path = call_path(inner, clause->a);
    bool is_place =
        path->kind == PATH_LOAD &&
        (clause_assigns(clause) || (clause->kind == CLAUSE_CHANGES && !(clause->flags & CLAUSE_WHOLE)));
    bool writes = is_place || clause->kind == CLAUSE_KILL || clause->kind == CLAUSE_CHANGES ||
                  clause->kind == CLAUSE_FILLS || clause->kind == CLAUSE_COPIES ||
                  (clause->kind == CLAUSE_CAP && clause->to);
    if (inner->paths[clause->a].is_late ||
        (!writes && clause->kind != CLAUSE_USES && clause->kind != CLAUSE_CAP))
        return;
    PathId object = is_place ? path->parent : clause->a;
    Region region = call_region(solver, state, inner, NULL, object, 0);
    const char *text = call_path_text(solver, inner, object);
    const Argument *arg = call_argument(inner, object);
    if (arg && !region.size && *arg->text == '&')
        region.size = ir_type(solver->unit, arg->pointee)->size; // one element
    if (path->kind != PATH_DEEP) {
        add_footprint(print, state, region, writes, text);
        return;
    }
    heap_reach(solver, state, region);
    for (uint32_t i = 0; i < solver->found.count; i++)
        add_footprint(print, state, (Region){value_of(solver->found.at[i]), 0}, writes, text);
}

static void find_footprint(Solver *solver, State *state, const Call *call, const Clause *clause,
                           Footprint *print) {
    const Sym *function = sym_at(state, call->paths[clause->a].before.sym);
    print->count = 0;
    if (function->kind != KIND_FUNCTION || !function->function->contract) {
        if (!function->origin)
            story_doubt(solver, "the effects of '%s' are not known", call_path_text(solver, call, clause->a));
        return;
    }
    Argument *args = call_inner_arguments(solver, call, clause);
    Call inner = {.contract = function->function->contract,
                  .name = "",
                  .target = "",
                  .self_text = "",
                  .args = args,
                  .count = clause->argument_count,
                  .fixed = clause->argument_count};
    call_start_paths(solver, &inner, NULL, 0);
    EACH_CLAUSE(own, inner.contract)
        clause_footprint(solver, state, &inner, own, print);
}

static bool regions_meet(Region a, Region b) {
    if (a.at.sym != b.at.sym)
        return false;
    if (!a.size && !b.size)
        return a.at.offset == b.at.offset || !a.at.offset || !b.at.offset;
    return region_start(a) < region_end(b) && region_start(b) < region_end(a);
}

static void require_separate(Solver *solver, const State *state, Value a, Value b) {
    const Sym *left = sym_at(state, value_object(state, a));
    const Sym *right = sym_at(state, value_object(state, b));
    solver->wants_exact |= (left->inexact | right->inexact) & (INEXACT_VALUE | INEXACT_ALIASES);
    if (left != right && solver_is_input(solver, left) && solver_is_input(solver, right) &&
        (left->kind != KIND_STATIC || right->kind != KIND_STATIC))
        touch_add(solver, (Touch){.kind = CLAUSE_SEPARATE,
                                  .origin = left->origin,
                                  .other = right->origin,
                                  .offset = a.offset,
                                  .other_offset = b.offset});
    else if (left != right && ((!left->origin && left->kind == KIND_VALUE && !sym_is_private(right)) ||
                               (!right->origin && right->kind == KIND_VALUE && !sym_is_private(left))))
        story_doubt(solver, "it is not known whether the arguments are separate");
}

static void check_race(Solver *solver, State *state, const Call *call, const Clause *first,
                       const Clause *second) {
    Footprint prints[2];
    find_footprint(solver, state, call, first, &prints[0]);
    find_footprint(solver, state, call, second, &prints[1]);
    call_focus(solver, call, NULL, 0);
    solver->witness.callee = 0;
    for (uint32_t i = 0; i < prints[0].count; i++) {
        for (uint32_t k = 0; k < prints[1].count; k++) {
            bool first_writes = prints[0].at[i].writes;
            if (!first_writes && !prints[1].at[k].writes)
                continue;
            solver->subject = first_writes ? prints[0].at[i].text : prints[1].at[k].text;
            if (!regions_meet(prints[0].at[i].region, prints[1].at[k].region))
                require_separate(solver, state, prints[0].at[i].region.at, prints[1].at[k].region.at);
            else
                story_report(
                    solver, RULE_OVERLAP, "'%s' changes '%s' while '%s', which runs in parallel, touches it",
                    call_path_text(solver, call, (first_writes ? first : second)->a), solver->subject,
                    call_path_text(solver, call, (first_writes ? second : first)->a));
        }
    }
}

static bool is_parallel(const Clause *clause) {
    return clause->kind == CLAUSE_CALLS && (clause->flags & CLAUSE_PARALLEL);
}

void effects_of_call(Solver *solver, State *state, const Call *call) {
    const Contract *contract = call->contract;
    EACH_CLAUSE(first, contract)
        for (const Clause *second = contract->clauses; is_parallel(first) && second != first; second++)
            if (is_parallel(second))
                check_race(solver, state, call, second, first);
    if (!effects_are_checked(solver))
        return;
    call_focus(solver, call, NULL, 0);
    solver->witness.callee = 0;
    if (contract->flags & CONTRACT_IO & ~solver->declared->flags)
        report_effect(solver, "does input or output");
    if (contract->flags & (CONTRACT_OPAQUE | CONTRACT_READS_GLOBALS | CONTRACT_CHANGES_GLOBALS))
        effects_unknown(solver);
}

// The object, and what it depends on or holds by a clause.
static uint32_t list_qualifiers(const State *state, SymId object, SymId *set) {
    uint32_t count = 0;
    set[count++] = object;
    for (uint32_t done = 0; done < count; done++) {
        EACH_CELL(i, state, set[done]) {
            const Cell *cell = &state->cells.at[i];
            SymId next = value_object(state, cell->value);
            uint32_t known = 0;
            while (known < count && set[known] != next)
                known++;
            if (known == count && count < MAX_QUALIFIERS && next >= SYM_FIRST &&
                (cell->slot == SLOT_NEEDS || cell->slot == SLOT_HELD || cell->slot == SLOT_OWNED))
                set[count++] = next;
        }
    }
    return count;
}

static bool share_a_qualifier(const State *state, SymId a, SymId b) {
    SymId left[MAX_QUALIFIERS];
    SymId right[MAX_QUALIFIERS];
    uint32_t left_count = list_qualifiers(state, a, left);
    uint32_t right_count = list_qualifiers(state, b, right);
    for (uint32_t i = 0; i < left_count; i++)
        for (uint32_t k = 0; k < right_count; k++)
            if (left[i] == right[k])
                return true;
    return false;
}

static void separate_states(Solver *solver, State *state, const Call *call, const Clause *clause) {
    Value a = call->paths[clause->a].before;
    Value b = call->paths[clause->b].before;
    const Sym *left = sym_at(state, a.sym);
    const Sym *right = sym_at(state, b.sym);
    if (a.sym >= SYM_FIRST && value_equal(a, b))
        story_report(solver, RULE_WRONG_STATE,
                     "'%s' is passed twice, so '%s' changes its state while it still needs the old one",
                     story_subject(solver), call->name);
    else if (a.sym != b.sym && solver_is_input(solver, left) && solver_is_input(solver, right) &&
             facts_decide(state, (Test){IR_EQ, false, value_of(a.sym), value_of(b.sym)}) == TRUTH_EITHER)
        touch_add(solver, (Touch){.kind = CLAUSE_SEPARATE,
                                  .flags = CLAUSE_MAYBE,
                                  .origin = left->origin,
                                  .other = right->origin,
                                  .offset = a.offset,
                                  .other_offset = b.offset});
}

void effects_separate(Solver *solver, State *state, const Call *call, const Clause *clause) {
    if (clause->flags & CLAUSE_MAYBE) {
        separate_states(solver, state, call, clause);
        return;
    }
    Region a = region_in_object(state, call_region(solver, state, call, NULL, clause->a, 0));
    Region b = region_in_object(state, call_region(solver, state, call, NULL, clause->b, 0));
    if (a.at.sym < SYM_FIRST || b.at.sym < SYM_FIRST || sym_is_nothing(sym_at(state, a.at.sym)) ||
        sym_is_nothing(sym_at(state, b.at.sym)))
        return;
    Value first = call->paths[clause->a].before;
    Value second = call->paths[clause->b].before;
    bool are_elements = first.sym != a.at.sym && second.sym != b.at.sym && first.sym != second.sym;
    if (a.at.sym == b.at.sym ? are_elements || !regions_meet(a, b)
                             : !share_a_qualifier(state, a.at.sym, b.at.sym)) {
        require_separate(solver, state, a.at, b.at);
        return;
    }
    const char *other = call_path_text(solver, call, clause->b);
    Draft *draft =
        strcmp(story_subject(solver), other) == 0
            ? story_report(solver, RULE_OVERLAP, "'%s' is passed twice, but '%s' needs separate objects",
                           other, call->name)
            : story_report(solver, RULE_OVERLAP, "'%s' and '%s' overlap, but '%s' needs them to be separate",
                           story_subject(solver), other, call->name);
    story_tell_path(solver, draft, state->trace, NULL);
}
