// The rule overlap: the arguments of SEPARATE share a resource, or the calls of PARALLEL race.
//
// Where both are inputs, the need is passed on to the caller. The search for what two arguments share lists
// each symbol once.
#include "analysis/checkers/checker.h"
#include "analysis/domain/memory/actuals.h"
#include "analysis/domain/memory/reach.h"
#include "analysis/domain/state/cell.h"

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

static void clause_footprint(Domain *domain, State *state, const Call *inner, const Clause *clause,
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
    Region region = actuals_region(domain, state, inner, NULL, object, 0);
    const char *text = call_path_text(domain, inner, object);
    const Argument *arg = call_argument(inner, object);
    if (arg && !region.size && *arg->text == '&')
        region.size = ir_type(domain->unit, arg->pointee)->size; // one element
    if (path->kind != PATH_DEEP) {
        add_footprint(print, state, region, writes, text);
        return;
    }
    reach_from(domain, state, region);
    for (uint32_t i = 0; i < domain->found.count; i++)
        add_footprint(print, state, (Region){value_of(domain->found.at[i]), 0}, writes, text);
}

static void find_footprint(Domain *domain, State *state, const Call *call, const Clause *clause,
                           Footprint *print) {
    const Sym *function = sym_at(state, call->paths[clause->a].before.sym);
    print->count = 0;
    if (function->kind != KIND_FUNCTION || !function->function->contract) {
        if (!function->access_path)
            precision_doubt(domain, (PrecisionLoss){.kind = LOSS_PARALLEL_EFFECTS,
                                                    .name = call_path_text(domain, call, clause->a)});
        return;
    }
    Argument *args = call_inner_arguments(domain, call, clause);
    Call inner = {.contract = function->function->contract,
                  .name = "",
                  .target = "",
                  .self_text = "",
                  .args = args,
                  .count = clause->argument_count,
                  .fixed = clause->argument_count};
    call_start_paths(domain, &inner, NULL, 0);
    EACH_CLAUSE(own, inner.contract)
        clause_footprint(domain, state, &inner, own, print);
    if (print->count == MAX_FOOTPRINT)
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_SEARCH});
}

static bool regions_meet(Region a, Region b) {
    if (a.at.sym != b.at.sym)
        return false;
    if (!a.size && !b.size)
        return a.at.offset == b.at.offset || !a.at.offset || !b.at.offset;
    return region_start(a) < region_end(b) && region_start(b) < region_end(a);
}

static void require_separate(Domain *domain, const State *state, Value a, Value b) {
    const Sym *left = sym_at(state, value_object(state, a));
    const Sym *right = sym_at(state, value_object(state, b));
    domain->precision.wants_exact |= (left->inexact | right->inexact) & (INEXACT_VALUE | INEXACT_ALIASES);
    if (left != right && domain_is_input(domain, left) && domain_is_input(domain, right) &&
        (left->kind != KIND_STATIC || right->kind != KIND_STATIC))
        modref_add(domain, (ModRefEntry){.kind = CLAUSE_SEPARATE,
                                         .access_path = left->access_path,
                                         .other = right->access_path,
                                         .offset = a.offset,
                                         .other_offset = b.offset});
    else if (left != right && ((!left->access_path && left->kind == KIND_VALUE && !sym_is_private(right)) ||
                               (!right->access_path && right->kind == KIND_VALUE && !sym_is_private(left))))
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_SEPARATION});
}

static void check_race(Checking *checking, State *state, const Call *call, const Clause *first,
                       const Clause *second) {
    Domain *domain = checking->domain;
    Footprint prints[2];
    find_footprint(domain, state, call, first, &prints[0]);
    find_footprint(domain, state, call, second, &prints[1]);
    cursor_focus(domain, call, NULL, 0);
    domain->at.witness.callee = 0;
    for (uint32_t i = 0; i < prints[0].count; i++) {
        for (uint32_t k = 0; k < prints[1].count; k++) {
            bool first_writes = prints[0].at[i].writes;
            if (!first_writes && !prints[1].at[k].writes)
                continue;
            domain->at.subject = first_writes ? prints[0].at[i].text : prints[1].at[k].text;
            if (!regions_meet(prints[0].at[i].region, prints[1].at[k].region))
                require_separate(domain, state, prints[0].at[i].region.at, prints[1].at[k].region.at);
            else
                candidate_raise(
                    checking,
                    (Candidate){RULE_OVERLAP,
                                .names = {call_path_text(domain, call, (first_writes ? first : second)->a),
                                          domain->at.subject,
                                          call_path_text(domain, call, (first_writes ? second : first)->a)}});
        }
    }
}

static bool is_parallel(const Clause *clause) {
    return clause->kind == CLAUSE_CALLS && (clause->flags & CLAUSE_PARALLEL);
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
                (cell->kind == CELL_DEPENDS || cell->kind == CELL_HELD || cell->kind == CELL_OWNED))
                set[count++] = next;
        }
    }
    return count;
}

static bool share_a_qualifier(Domain *domain, const State *state, SymId a, SymId b) {
    SymId left[MAX_QUALIFIERS];
    SymId right[MAX_QUALIFIERS];
    uint32_t left_count = list_qualifiers(state, a, left);
    uint32_t right_count = list_qualifiers(state, b, right);
    for (uint32_t i = 0; i < left_count; i++)
        for (uint32_t k = 0; k < right_count; k++)
            if (left[i] == right[k])
                return true;
    if (left_count == MAX_QUALIFIERS || right_count == MAX_QUALIFIERS)
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_SEARCH});
    return false;
}

static void on_need(Checking *checking, State *state, const Call *call, const Clause *clause) {
    Domain *domain = checking->domain;
    if (clause->kind != CLAUSE_SEPARATE || (clause->flags & CLAUSE_MAYBE))
        return;
    Region a = region_in_object(state, actuals_region(domain, state, call, NULL, clause->a, 0));
    Region b = region_in_object(state, actuals_region(domain, state, call, NULL, clause->b, 0));
    if (a.at.sym < SYM_FIRST || b.at.sym < SYM_FIRST || sym_is_nothing(sym_at(state, a.at.sym)) ||
        sym_is_nothing(sym_at(state, b.at.sym)))
        return;
    Value first = call->paths[clause->a].before;
    Value second = call->paths[clause->b].before;
    bool are_elements = first.sym != a.at.sym && second.sym != b.at.sym && first.sym != second.sym;
    if (a.at.sym == b.at.sym ? are_elements || !regions_meet(a, b)
                             : !share_a_qualifier(domain, state, a.at.sym, b.at.sym)) {
        require_separate(domain, state, a.at, b.at);
        return;
    }
    const char *other = call_path_text(domain, call, clause->b);
    candidate_raise(checking,
                    (Candidate){RULE_OVERLAP, .unmet = clause,
                                .names = {cursor_subject(domain), other, call->name}, .trace = state->trace});
}

static void on_call(Checking *checking, State *state, const Call *call) {
    const Contract *contract = call->contract;
    EACH_CLAUSE(first, contract)
        for (const Clause *second = contract->clauses; is_parallel(first) && second != first; second++)
            if (is_parallel(second))
                check_race(checking, state, call, second, first);
}

const Checker overlap_checker = {.need = on_need, .call = on_call};
