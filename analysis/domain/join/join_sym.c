// The join of one symbol: its ownership, typestate and range, and what is lost.
//
// NULL is no resource, so every claim holds of it, and a join with NULL keeps the other side's. The result is
// asserted to claim no more than either side.
#include "analysis/domain/join/join_sym.h"

#include <assert.h>
#include <string.h>

#include "analysis/domain/memory/typestate.h"
#include "analysis/domain/state/sym.h"

// These hold for the result only if they hold on both sides. The others need one.
static const uint32_t ON_BOTH = SYM_SUPPRESSED | SYM_CALLED;

static void raise_cost(JoinedSym *joined, Cost cost) {
    joined->cost = cost > joined->cost ? cost : joined->cost;
}

static bool is_same_site(const Event *a, const Event *b) {
    return a == b || (a && b && a->place.instr == b->place.instr);
}

static void join_acquisitions(const Domain *domain, const Sym *a, const Sym *b, JoinOptions options,
                              JoinedSym *joined) {
    Sym *out = &joined->sym;
    if (a->ownership.references != b->ownership.references) {
        raise_cost(joined, COST_RESOURCE);

        joined->releases = true;
    }
    out->born = a->born && (sym_may_be_owned(a) || !sym_may_be_owned(b)) ? a->born : b->born;
    if (a->born && b->born && a->born->name != b->born->name) {
        out->kind = KIND_VALUE; // so that neither side's releasers are held against the other
        joined->wants_exact = true;
    }
    if (!sym_may_be_owned(out))
        return;
    bool is_one_site = is_same_site(a->born, b->born);
    joined->releases |= a->born && b->born && !is_one_site;
    if (sym_must_be_owned(a) && sym_must_be_owned(b)) {
        if (!is_one_site)
            raise_cost(joined, domain->pass == PASS_QUICK || options.at_exit ? COST_ALIAS : COST_RESOURCE);
        return;
    }
    joined->releases |= options.widen && (sym_is_killed(a) || sym_is_killed(b));
    if (sym_must_be_owned(a) || sym_must_be_owned(b))
        raise_cost(joined, COST_RESOURCE);
}

static void join_kills(const Sym *a, const Sym *b, JoinOptions options, JoinedSym *joined) {
    Sym *out = &joined->sym;
    if (!sym_is_killed(a) && !sym_is_killed(b)) {
        out->died =
            !sym_suspected_death(a) && sym_suspected_death(b) && sym_is_releasable(out) ? b->died : out->died;
        return;
    }
    if (sym_is_reportably_killed(a) != sym_is_reportably_killed(b))
        raise_cost(joined, options.at_exit && sym_is_killed(out) ? COST_FACTS : COST_RESOURCE);
    if (sym_is_killed(out)) {
        out->flags |= (a->flags | b->flags) & SYM_SUPPRESSED;
        if (a->died->number != b->died->number)
            raise_cost(joined, COST_RESOURCE);
        return;
    }
    out->died = sym_suspected_death(a);
    if (!out->died && (sym_is_reportably_killed(a) || sym_is_reportably_killed(b)))
        out->died = sym_is_reportably_killed(a) ? a->died : b->died;

    raise_cost(joined, options.at_exit && a->access_path ? COST_RESOURCE : COST_ALIAS);
    out->inexact |= INEXACT_EFFECTS;
}

static void join_kinds(const Sym *a, const Sym *b, JoinedSym *joined) {
    Sym *out = &joined->sym;
    if (a->kind == b->kind && (a->kind != KIND_FUNCTION || a->function == b->function))
        return;
    out->kind = KIND_VALUE;
    if (a->kind == KIND_FUNCTION || b->kind == KIND_FUNCTION)
        out->died = NULL;
    if (sym_is_releasable(a) && sym_is_releasable(b))
        return;
    raise_cost(joined, sym_is_on_stack(a) || sym_is_on_stack(b) ? COST_RESOURCE : COST_ALIAS);
    out->inexact |= INEXACT_VALUE;
}

static void join_marks(const Sym *a, const Sym *b, Sym *out) {
    out->flags = (a->flags & b->flags) | ((a->flags | b->flags) & ~ON_BOTH);
    out->inexact = a->inexact | b->inexact;
    out->ownership = ownership_join(a->ownership, b->ownership);
}

static void join_resources(const Domain *domain, const Sym *a, const Sym *b, JoinOptions options,
                           JoinedSym *joined) {
    join_marks(a, b, &joined->sym);
    join_kinds(a, b, joined);
    join_acquisitions(domain, a, b, options, joined);
    join_kills(a, b, options, joined);
    bool differ_in_use = a->ownership.is_kept != b->ownership.is_kept || ((a->flags ^ b->flags) & SYM_CALLED);
    if (differ_in_use || a->ownership.is_contained != b->ownership.is_contained)
        raise_cost(joined, COST_ALIAS);
    if (differ_in_use && (a->flags & SYM_POINTER))
        joined->sym.inexact |= INEXACT_EFFECTS;
}

static void join_with_null(const Sym *real, const Sym *nothing, JoinedSym *joined) {
    joined->sym = *real;
    joined->sym.flags |= nothing->flags & (SYM_FILLED | SYM_INDEXED | SYM_DEPENDS);
    joined->sym.inexact |= nothing->inexact & INEXACT_OFFSET;
    if (real->flags & SYM_CARRIES) {
        raise_cost(joined,
                   real->access_path && real->access_path == nothing->access_path ? COST_FACTS : COST_NULL);
        joined->sym.inexact |= real->access_path ? 0 : INEXACT_VALUE;
    }
}

static const Term *common_term(const Term *a, const Term *b, const Term *otherwise) {
    return a && b && unify_same(a, b) ? a : otherwise;
}

static bool same_or_absent(const Term *a, const Term *b) {
    return a == b || (a && b && unify_same(a, b));
}

// It is as the caller left it, or it says nothing that would be missed.
static bool is_at_rest(const Sym *sym) {
    const Typestate *typestate = sym->typestate;
    return !typestate || typestate->current == term_any() ||
           (typestate->final && !typestate_is_held(sym) &&
            same_or_absent(typestate->initial, typestate->current));
}

static void join_typestates(const Domain *domain, const Sym *a, const Sym *b, JoinOptions options,
                            JoinedSym *joined) {
    const Typestate *left = a->typestate;
    const Typestate *right = b->typestate;
    Sym *out = &joined->sym;
    join_marks(a, b, out);
    out->flags |= (a->flags | b->flags) & SYM_SUPPRESSED;
    if (left == right ||
        (left && right && unify_same(left->current, right->current) &&
         same_or_absent(left->initial, right->initial) && same_or_absent(left->tested, right->tested))) {
        if (a->ownership.references != b->ownership.references ||
            (typestate_is_held(a) && domain->pass != PASS_QUICK && !is_same_site(a->born, b->born)))
            raise_cost(joined, COST_RESOURCE);
        if (a->ownership.references != b->ownership.references)
            out->flags |= SYM_SUPPRESSED;
        return;
    }
    joined->differs = true;
    out->inexact |= INEXACT_EFFECTS;
    bool both_rest = is_at_rest(a) && is_at_rest(b);
    raise_cost(joined, both_rest && !options.at_exit ? COST_ALIAS : COST_RESOURCE);
    const Typestate *known = left ? left : right;
    Typestate typestate = {.dimension = known->dimension, .final = known->final, .current = term_any()};
    if (left && right) {
        typestate.current = common_term(left->current, right->current, term_any());
        typestate.initial =
            left->tested || right->tested ? NULL : common_term(left->initial, right->initial, NULL);
        typestate.needed = left->needed;
        if (term_contains(typestate.current, TERM_VARIABLE) && !typestate.initial)
            typestate.current = term_any();
    }
    bool is_untouched = (!left || !right) && known->initial && same_or_absent(known->initial, known->current);
    out->typestate = is_untouched ? NULL : arena_copy(domain->arena, &typestate, sizeof typestate);
    ownership_set_references(&out->ownership, 0);
    for (int side = 0; side < 2; side++) {
        const Typestate *own = side ? right : left;
        joined->changed[side] =
            !own || !out->typestate
                ? own != out->typestate
                : own->current != typestate.current || own->initial != typestate.initial || own->tested;
    }
}

// In what changes the solver's next steps.
static bool have_same_marks(const Sym *a, const Sym *b) {
    return ownership_equal(a->ownership, b->ownership) && !((a->flags ^ b->flags) & ON_BOTH) &&
           !((a->inexact ^ b->inexact) & (INEXACT_OFFSET | INEXACT_STATE));
}

static bool says_less(const Sym *out, const Sym *side, bool is_void) {
    if (!range_within(&out->range, &side->range))
        return true;
    return !is_void && (!have_same_marks(out, side) || out->kind != side->kind ||
                        (!side->access_path && out->roots != side->roots));
}

// The invariant of state.h. NULL is no resource, so every claim holds of it.
static inline bool only_doubts_more(const Sym *out, const Sym *side, bool is_void) {
    bool adds_a_claim = (sym_must_be_owned(out) && !sym_must_be_owned(side)) ||
                        (sym_is_reportably_killed(out) && !sym_is_reportably_killed(side));
    bool drops_a_claim = (sym_must_be_owned(side) && !sym_must_be_owned(out)) ||
                         (sym_is_reportably_killed(side) && !sym_is_reportably_killed(out));
    return is_void ||
           (!adds_a_claim && (!drops_a_claim || sym_is_inexact(out) || (out->flags & SYM_SUPPRESSED)));
}

void join_sym(const Domain *domain, const Sym *sides, const bool *is_void, JoinOptions options,
              JoinedSym *joined) {
    const Sym *a = &sides[0];
    const Sym *b = &sides[1];
    *joined = (JoinedSym){.sym = *a, .is_exact = true};
    Sym *out = &joined->sym;
    if (is_void[0] != is_void[1])
        join_with_null(is_void[0] ? b : a, is_void[0] ? a : b, joined);
    else if (a->kind == KIND_TYPESTATE)
        join_typestates(domain, a, b, options, joined);
    else
        join_resources(domain, a, b, options, joined);
    if (domain->pass == PASS_QUICK && !options.at_exit && joined->cost == COST_RESOURCE &&
        !(out->flags & SYM_NEAR_LOCALS) && sym_is_releasable(out) &&
        a->ownership.references == b->ownership.references) {
        joined->cost = COST_ALIAS;
        joined->wants_exact = false;
        out->inexact |= INEXACT_EFFECTS;
    }
    out->roots = a->roots | b->roots;
    if (out->kind == KIND_STATIC && a->number != b->number)
        out->number = 0;
    if (memcmp(&a->range, &b->range, sizeof a->range) != 0)
        out->range = options.widen ? range_widen(&a->range, &b->range)
                                   : range_join(&a->range, &b->range, &joined->is_exact);
    for (int side = 0; side < 2; side++)
        joined->changed[side] |= says_less(out, &sides[side], is_void[side]);
    joined->differs |= joined->changed[0] || joined->changed[1] || joined->cost > COST_FACTS;
    joined->is_exact &= joined->cost <= COST_FACTS || is_void[0] != is_void[1];
    joined->is_exact &= is_void[0] != is_void[1] || have_same_marks(a, b);
    if (joined->differs)
        raise_cost(joined, COST_FACTS);
    assert(only_doubts_more(out, a, is_void[0]) && only_doubts_more(out, b, is_void[1]));
}
