// The facts of one symbol that stands for two.
#include <assert.h>
#include <string.h>

#include "analysis/flow/join.h"
#include "analysis/flow/stance.h"
#include "analysis/flow/unify.h"

// Flags that hold for the result if they hold on either side.
static const uint32_t EITHER = SYM_POINTER | SYM_MAYBE_KILLED | SYM_KEPT | SYM_FORGOTTEN | SYM_EXPOSED |
                               SYM_SHARED | SYM_MERGED | SYM_ALIASED | SYM_PICKED | SYM_CARRIES |
                               SYM_REENTRANT | SYM_FILLED | SYM_INDEXED | SYM_TIED | SYM_CHANGED |
                               SYM_EQUATED | SYM_IN_HAND | SYM_UNSURE | SYM_DISTANCE | SYM_SHIFTED;
// Flags that change what the solver does next.
static const uint32_t TELLING = SYM_OWED | SYM_LOOSE | SYM_KILLED | SYM_MAYBE_KILLED | SYM_QUIET | SYM_OWNED |
                                SYM_KEPT | SYM_FORGOTTEN | SYM_EXPOSED | SYM_SHARED | SYM_CALLED |
                                SYM_SHIFTED;

static void raise_cost(Blend *blend, Cost cost) {
    blend->cost = cost > blend->cost ? cost : blend->cost;
}

static bool is_same_site(const Event *a, const Event *b) {
    return a == b || (a && b && a->place.instr == b->place.instr);
}

static bool is_certainly_owed(const Sym *sym) {
    return sym_claims(sym) & SYM_OWED;
}

static bool is_loudly_killed(const Sym *sym) {
    return sym_claims(sym) & SYM_KILLED;
}

static void blend_debt(const Solver *solver, const Sym *a, const Sym *b, JoinOptions options, Blend *blend) {
    Sym *out = &blend->sym;
    if (a->references != b->references) {
        raise_cost(blend, COST_RESOURCE);
        out->references = 0;
        out->flags |= SYM_SHARED;
        blend->releases = true;
    }
    out->born = a->born && ((a->flags & SYM_OWED) || !(b->flags & SYM_OWED)) ? a->born : b->born;
    if (a->born && b->born && a->born->name != b->born->name) {
        out->kind = KIND_VALUE; // so that neither side's releasers are held against the other
        blend->wants_exact = true;
    }
    if (!((a->flags | b->flags) & SYM_OWED))
        return;
    out->flags |= SYM_OWED;
    bool is_one_site = is_same_site(a->born, b->born);
    blend->releases |= a->born && b->born && !is_one_site;
    if (is_certainly_owed(a) && is_certainly_owed(b)) {
        if (!is_one_site)
            raise_cost(blend, solver->pass == PASS_QUICK || options.at_exit ? COST_ALIAS : COST_RESOURCE);
        return;
    }
    blend->releases |= options.widen && ((a->flags | b->flags) & SYM_KILLED);
    out->flags |= SYM_LOOSE;
    if (is_certainly_owed(a) || is_certainly_owed(b))
        raise_cost(blend, COST_RESOURCE);
}

static void blend_death(const Sym *a, const Sym *b, JoinOptions options, Blend *blend) {
    Sym *out = &blend->sym;
    if (!((a->flags | b->flags) & SYM_KILLED)) {
        out->died = !sym_suspected_death(a) && sym_suspected_death(b) && out->kind <= KIND_FRESH ? b->died
                                                                                                 : out->died;
        return;
    }
    if (is_loudly_killed(a) != is_loudly_killed(b))
        raise_cost(blend, options.at_exit && (a->flags & b->flags & SYM_KILLED) ? COST_FACTS : COST_RESOURCE);
    if (a->flags & b->flags & SYM_KILLED) {
        out->flags |= (a->flags | b->flags) & SYM_QUIET;
        if (a->died->number != b->died->number)
            raise_cost(blend, COST_RESOURCE);
        return;
    }
    out->died = sym_suspected_death(a);
    if (!out->died && (is_loudly_killed(a) || is_loudly_killed(b)))
        out->died = is_loudly_killed(a) ? a->died : b->died;
    out->flags |= SYM_MAYBE_KILLED;
    raise_cost(blend, options.at_exit && a->origin ? COST_RESOURCE : COST_ALIAS);
    out->flags |= SYM_UNSURE;
}

static void blend_kind(const Sym *a, const Sym *b, Blend *blend) {
    Sym *out = &blend->sym;
    if (a->kind == b->kind && (a->kind != KIND_FUNCTION || a->function == b->function))
        return;
    out->kind = KIND_VALUE;
    if (a->kind == KIND_FUNCTION || b->kind == KIND_FUNCTION)
        out->died = NULL;
    if (a->kind <= KIND_FRESH && b->kind <= KIND_FRESH)
        return;
    bool on_stack =
        a->kind == KIND_LOCAL || a->kind == KIND_STACK || b->kind == KIND_LOCAL || b->kind == KIND_STACK;
    raise_cost(blend, on_stack ? COST_RESOURCE : COST_ALIAS);
    out->flags |= SYM_MERGED;
}

static void blend_resources(const Solver *solver, const Sym *a, const Sym *b, JoinOptions options,
                            Blend *blend) {
    blend->sym.flags = (a->flags & b->flags) | ((a->flags | b->flags) & EITHER);
    blend_kind(a, b, blend);
    blend_debt(solver, a, b, options, blend);
    blend_death(a, b, options, blend);
    if ((a->flags ^ b->flags) & (SYM_KEPT | SYM_CALLED | SYM_OWNED)) {
        raise_cost(blend, COST_ALIAS);
        blend->sym.flags |=
            (a->flags ^ b->flags) & (SYM_KEPT | SYM_CALLED) && (a->flags & SYM_POINTER) ? SYM_UNSURE : 0;
    }
}

static void adopt(const Sym *real, const Sym *nothing, Blend *blend) {
    blend->sym = *real;
    blend->sym.flags |= nothing->flags & (SYM_FILLED | SYM_INDEXED | SYM_TIED | SYM_SHIFTED);
    if (real->flags & SYM_CARRIES) {
        raise_cost(blend, real->origin && real->origin == nothing->origin ? COST_FACTS : COST_ADOPTION);
        blend->sym.flags |= real->origin ? 0 : SYM_MERGED;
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
    out->flags = (a->flags | b->flags) & (EITHER | SYM_LOOSE | SYM_QUIET);
    if (left == right ||
        (left && right && unify_same(left->current, right->current) &&
         same_or_absent(left->initial, right->initial) && same_or_absent(left->tested, right->tested))) {
        if (a->references != b->references ||
            (stance_is_held(a) && solver->pass != PASS_QUICK && !is_same_site(a->born, b->born)))
            raise_cost(blend, COST_RESOURCE);
        if (a->references != b->references)
            out->flags |= SYM_QUIET;
        return;
    }
    blend->differs = true;
    out->flags |= SYM_UNSURE;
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
    out->references = 0;
    for (int side = 0; side < 2; side++) {
        const Stance *own = side ? right : left;
        blend->changed[side] = !own || !out->stance ? own != out->stance
                                                    : own->current != stance.current ||
                                                          own->initial != stance.initial || own->tested;
    }
}

static bool says_less(const Sym *out, const Sym *side, bool is_void) {
    if (!range_within(&out->range, &side->range))
        return true;
    return !is_void && (((out->flags ^ side->flags) & TELLING) || out->kind != side->kind ||
                        out->references != side->references || (!side->origin && out->roots != side->roots));
}

// The invariant of state.h. NULL is no resource, so every claim holds of it.
static inline bool only_doubts_more(const Sym *out, const Sym *side, bool is_void) {
    uint32_t dropped = sym_claims(side) & ~sym_claims(out);
    return is_void ||
           (!(sym_claims(out) & ~sym_claims(side)) && (!dropped || (out->flags & (SYM_INEXACT | SYM_QUIET))));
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
        !(out->flags & SYM_IN_HAND) && out->kind <= KIND_FRESH && a->references == b->references) {
        blend->cost = COST_ALIAS;
        blend->wants_exact = false;
        out->flags |= SYM_UNSURE;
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
    blend->is_exact &= is_void[0] != is_void[1] || !((a->flags ^ b->flags) & TELLING);
    if (blend->differs)
        raise_cost(blend, COST_FACTS);
    assert(only_doubts_more(out, a, is_void[0]) && only_doubts_more(out, b, is_void[1]));
}
