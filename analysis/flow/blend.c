// The facts of one symbol that stands for two.
#include <assert.h>
#include <string.h>

#include "analysis/flow/join.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/unify.h"

// These hold for the result only if they hold on both sides. The others need one.
static const uint32_t ON_BOTH = SYM_QUIET | SYM_CALLED;

static void raise_cost(Blend *blend, Cost cost) {
    blend->cost = cost > blend->cost ? cost : blend->cost;
}

static bool is_same_site(const Event *a, const Event *b) {
    return a == b || (a && b && a->place.instr == b->place.instr);
}

static void blend_debt(const Solver *solver, const Sym *a, const Sym *b, JoinOptions options, Blend *blend) {
    Sym *out = &blend->sym;
    if (a->ownership.references != b->ownership.references) {
        raise_cost(blend, COST_RESOURCE);

        blend->releases = true;
    }
    out->born = a->born && (sym_may_be_owned(a) || !sym_may_be_owned(b)) ? a->born : b->born;
    if (a->born && b->born && a->born->name != b->born->name) {
        out->kind = KIND_VALUE; // so that neither side's releasers are held against the other
        blend->wants_exact = true;
    }
    if (!sym_may_be_owned(out))
        return;
    bool is_one_site = is_same_site(a->born, b->born);
    blend->releases |= a->born && b->born && !is_one_site;
    if (sym_must_be_owned(a) && sym_must_be_owned(b)) {
        if (!is_one_site)
            raise_cost(blend, solver->pass == PASS_QUICK || options.at_exit ? COST_ALIAS : COST_RESOURCE);
        return;
    }
    blend->releases |= options.widen && (sym_is_killed(a) || sym_is_killed(b));
    if (sym_must_be_owned(a) || sym_must_be_owned(b))
        raise_cost(blend, COST_RESOURCE);
}

static void blend_death(const Sym *a, const Sym *b, JoinOptions options, Blend *blend) {
    Sym *out = &blend->sym;
    if (!sym_is_killed(a) && !sym_is_killed(b)) {
        out->died =
            !sym_suspected_death(a) && sym_suspected_death(b) && sym_is_releasable(out) ? b->died : out->died;
        return;
    }
    if (sym_is_reportably_killed(a) != sym_is_reportably_killed(b))
        raise_cost(blend, options.at_exit && sym_is_killed(out) ? COST_FACTS : COST_RESOURCE);
    if (sym_is_killed(out)) {
        out->flags |= (a->flags | b->flags) & SYM_QUIET;
        if (a->died->number != b->died->number)
            raise_cost(blend, COST_RESOURCE);
        return;
    }
    out->died = sym_suspected_death(a);
    if (!out->died && (sym_is_reportably_killed(a) || sym_is_reportably_killed(b)))
        out->died = sym_is_reportably_killed(a) ? a->died : b->died;

    raise_cost(blend, options.at_exit && a->origin ? COST_RESOURCE : COST_ALIAS);
    out->inexact |= INEXACT_EFFECTS;
}

static void blend_kind(const Sym *a, const Sym *b, Blend *blend) {
    Sym *out = &blend->sym;
    if (a->kind == b->kind && (a->kind != KIND_FUNCTION || a->function == b->function))
        return;
    out->kind = KIND_VALUE;
    if (a->kind == KIND_FUNCTION || b->kind == KIND_FUNCTION)
        out->died = NULL;
    if (sym_is_releasable(a) && sym_is_releasable(b))
        return;
    raise_cost(blend, sym_is_on_stack(a) || sym_is_on_stack(b) ? COST_RESOURCE : COST_ALIAS);
    out->inexact |= INEXACT_VALUE;
}

static void join_marks(const Sym *a, const Sym *b, Sym *out) {
    out->flags = (a->flags & b->flags) | ((a->flags | b->flags) & ~ON_BOTH);
    out->inexact = a->inexact | b->inexact;
    out->ownership = ownership_join(a->ownership, b->ownership);
}

static void blend_resources(const Solver *solver, const Sym *a, const Sym *b, JoinOptions options,
                            Blend *blend) {
    join_marks(a, b, &blend->sym);
    blend_kind(a, b, blend);
    blend_debt(solver, a, b, options, blend);
    blend_death(a, b, options, blend);
    bool differ_in_use = a->ownership.is_kept != b->ownership.is_kept || ((a->flags ^ b->flags) & SYM_CALLED);
    if (differ_in_use || a->ownership.is_contained != b->ownership.is_contained)
        raise_cost(blend, COST_ALIAS);
    if (differ_in_use && (a->flags & SYM_POINTER))
        blend->sym.inexact |= INEXACT_EFFECTS;
}

static void adopt(const Sym *real, const Sym *nothing, Blend *blend) {
    blend->sym = *real;
    blend->sym.flags |= nothing->flags & (SYM_FILLED | SYM_INDEXED | SYM_TIED);
    blend->sym.inexact |= nothing->inexact & INEXACT_OFFSET;
    if (real->flags & SYM_CARRIES) {
        raise_cost(blend, real->origin && real->origin == nothing->origin ? COST_FACTS : COST_ADOPTION);
        blend->sym.inexact |= real->origin ? 0 : INEXACT_VALUE;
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
    const Stance *stance = sym->stance;
    return !stance || stance->current == term_any() ||
           (stance->final && !stance_is_held(sym) && same_or_absent(stance->initial, stance->current));
}

static void blend_stances(const Solver *solver, const Sym *a, const Sym *b, JoinOptions options,
                          Blend *blend) {
    const Stance *left = a->stance;
    const Stance *right = b->stance;
    Sym *out = &blend->sym;
    join_marks(a, b, out);
    out->flags |= (a->flags | b->flags) & SYM_QUIET;
    if (left == right ||
        (left && right && unify_same(left->current, right->current) &&
         same_or_absent(left->initial, right->initial) && same_or_absent(left->tested, right->tested))) {
        if (a->ownership.references != b->ownership.references ||
            (stance_is_held(a) && solver->pass != PASS_QUICK && !is_same_site(a->born, b->born)))
            raise_cost(blend, COST_RESOURCE);
        if (a->ownership.references != b->ownership.references)
            out->flags |= SYM_QUIET;
        return;
    }
    blend->differs = true;
    out->inexact |= INEXACT_EFFECTS;
    bool both_rest = is_at_rest(a) && is_at_rest(b);
    raise_cost(blend, both_rest && !options.at_exit ? COST_ALIAS : COST_RESOURCE);
    const Stance *known = left ? left : right;
    Stance stance = {.dimension = known->dimension, .final = known->final, .current = term_any()};
    if (left && right) {
        stance.current = common_term(left->current, right->current, term_any());
        stance.initial =
            left->tested || right->tested ? NULL : common_term(left->initial, right->initial, NULL);
        stance.needed = left->needed;
        if (term_contains(stance.current, TERM_VARIABLE) && !stance.initial)
            stance.current = term_any();
    }
    bool is_untouched = (!left || !right) && known->initial && same_or_absent(known->initial, known->current);
    out->stance = is_untouched ? NULL : arena_copy(solver->arena, &stance, sizeof stance);
    ownership_set_references(&out->ownership, 0);
    for (int side = 0; side < 2; side++) {
        const Stance *own = side ? right : left;
        blend->changed[side] = !own || !out->stance ? own != out->stance
                                                    : own->current != stance.current ||
                                                          own->initial != stance.initial || own->tested;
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
                        (!side->origin && out->roots != side->roots));
}

// The invariant of state.h. NULL is no resource, so every claim holds of it.
static inline bool only_doubts_more(const Sym *out, const Sym *side, bool is_void) {
    bool adds_a_claim = (sym_must_be_owned(out) && !sym_must_be_owned(side)) ||
                        (sym_is_reportably_killed(out) && !sym_is_reportably_killed(side));
    bool drops_a_claim = (sym_must_be_owned(side) && !sym_must_be_owned(out)) ||
                         (sym_is_reportably_killed(side) && !sym_is_reportably_killed(out));
    return is_void || (!adds_a_claim && (!drops_a_claim || sym_is_inexact(out) || (out->flags & SYM_QUIET)));
}

void blend_syms(const Solver *solver, const Sym *sides, const bool *is_void, JoinOptions options,
                Blend *blend) {
    const Sym *a = &sides[0];
    const Sym *b = &sides[1];
    *blend = (Blend){.sym = *a, .is_exact = true};
    Sym *out = &blend->sym;
    if (is_void[0] != is_void[1])
        adopt(is_void[0] ? b : a, is_void[0] ? a : b, blend);
    else if (a->kind == KIND_STANCE)
        blend_stances(solver, a, b, options, blend);
    else
        blend_resources(solver, a, b, options, blend);
    if (solver->pass == PASS_QUICK && !options.at_exit && blend->cost == COST_RESOURCE &&
        !(out->flags & SYM_IN_HAND) && sym_is_releasable(out) &&
        a->ownership.references == b->ownership.references) {
        blend->cost = COST_ALIAS;
        blend->wants_exact = false;
        out->inexact |= INEXACT_EFFECTS;
    }
    out->roots = a->roots | b->roots;
    if (out->kind == KIND_STATIC && a->number != b->number)
        out->number = 0;
    if (memcmp(&a->range, &b->range, sizeof a->range) != 0)
        out->range = options.widen ? range_widen(&a->range, &b->range)
                                   : range_join(&a->range, &b->range, &blend->is_exact);
    for (int side = 0; side < 2; side++)
        blend->changed[side] |= says_less(out, &sides[side], is_void[side]);
    blend->differs |= blend->changed[0] || blend->changed[1] || blend->cost > COST_FACTS;
    blend->is_exact &= blend->cost <= COST_FACTS || is_void[0] != is_void[1];
    blend->is_exact &= is_void[0] != is_void[1] || have_same_marks(a, b);
    if (blend->differs)
        raise_cost(blend, COST_FACTS);
    assert(only_doubts_more(out, a, is_void[0]) && only_doubts_more(out, b, is_void[1]));
}
