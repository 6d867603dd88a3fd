#include "analysis/contracts/unify.h"

#include <stdlib.h>

#include "analysis/base/memory.h"

enum {
    MAX_ASSUMED = 256,
    MAX_ALTERNATIVES = 16,
    FUEL = 20000
};

static const uint16_t OPEN_KINDS = 1 << TERM_ANY | 1 << TERM_VARIABLE | 1 << TERM_PARAMETER | 1 << TERM_RIGID;

typedef struct Matcher {
    Unifier *unifier;
    // Recursive protocols are equal if taking them to be equal leads to no mismatch.
    const Term *assumed[MAX_ASSUMED][2];
    uint32_t assumed_count;
    int fuel;
} Matcher;

const Term *unify_map(const Term *term, TermMap *map, void *context) {
    const Term *mapped = map(context, term);
    if (mapped)
        return mapped;
    if (!term->count || term->kind == TERM_PROTOCOL || term->kind == TERM_LIST || !(term->kinds & OPEN_KINDS))
        return term;
    const Term **args = memory_zeroed(term->count, sizeof(const Term *));
    for (uint32_t i = 0; i < term->count; i++)
        args[i] = unify_map(term->args[i], map, context);
    mapped = term_make(term->kind, term->name, term->number, args, term->count);
    free(args);
    return mapped;
}

const Term *unify_variable(int32_t number, const Term *bound) {
    return term_make(TERM_VARIABLE, NULL, number, &bound, bound != NULL);
}

static const Term *close_variable(void *context, const Term *term) {
    (void)context;
    if (term->kind != TERM_VARIABLE && term->kind != TERM_RIGID)
        return NULL;
    return term->count ? unify_closed(term->args[0]) : term_any();
}

const Term *unify_closed(const Term *term) {
    return unify_map(term, close_variable, NULL);
}

static const Term *bound_to(const Unifier *unifier, const Term *term) {
    for (uint32_t i = unifier->count; term->kind == TERM_VARIABLE && i-- > 0;)
        if (unifier->bindings[i].variable == term->number)
            return unifier->bindings[i].term;
    return NULL;
}

static const Term *resolve_variable(void *context, const Term *term) {
    const Term *bound = bound_to(context, term);
    return bound ? unify_resolve(context, bound) : NULL;
}

const Term *unify_resolve(const Unifier *unifier, const Term *term) {
    return unifier->count && term_contains(term, TERM_VARIABLE)
               ? unify_map(term, resolve_variable, (void *)unifier)
               : term;
}

bool unify_same(const Term *a, const Term *b) {
    if (a == b)
        return true;
    if (a->kind != b->kind || a->count != b->count || a->number != b->number ||
        (a->name != b->name && a->kind != TERM_INTEGER) || a->kind == TERM_PROTOCOL)
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (!unify_same(a->args[i], b->args[i]))
            return false;
    return true;
}

const Term *unify_either(const Term *a, const Term *b) {
    const Term *all[MAX_ALTERNATIVES];
    uint32_t count = 0;
    for (int side = 0; side < 2; side++) {
        const Term *term = side ? b : a;
        for (uint32_t i = 0; term && i < (term->kind == TERM_EITHER ? term->count : 1U); i++) {
            const Term *one = term->kind == TERM_EITHER ? term->args[i] : term;
            uint32_t known = 0;
            while (known < count && !unify_same(all[known], one))
                known++;
            if (known == MAX_ALTERNATIVES || one == term_any())
                return term_any();
            all[known] = one;
            count += known == count;
        }
    }
    if (count <= 1)
        return count ? all[0] : NULL;
    return term_make(TERM_EITHER, NULL, 0, all, count);
}

static bool occurs(int32_t variable, const Term *term) {
    if (term->kind == TERM_VARIABLE && term->number == variable)
        return true;
    for (uint32_t i = 0; term_contains(term, TERM_VARIABLE) && i < term->count; i++)
        if (occurs(variable, term->args[i]))
            return true;
    return false;
}

static bool bind_variable(Unifier *unifier, const Term *variable, const Term *term) {
    if (occurs(variable->number, unify_resolve(unifier, term)))
        return false;
    if (unifier->count == UNIFY_MAX_BINDINGS)
        unifier->doubted = true;
    else
        unifier->bindings[unifier->count++] = (Binding){variable->number, term};
    return true;
}

// What a pattern leaves open may be asked about later, so it gets a name.
static const Term *name_open_part(void *context, const Term *term) {
    Unifier *unifier = context;
    if (term->kind != TERM_ANY && term->kind != TERM_EITHER)
        return NULL;
    return unify_variable(INT32_MAX - unifier->unnamed++, term->kind == TERM_EITHER ? term : NULL);
}

static bool fits(Matcher *matcher, const Term *pattern, const Term *actual);

static const Term *filter(Matcher *matcher, const Term *pattern, const Term *actual) {
    const Term *kept = NULL;
    for (uint32_t i = 0; i < (actual->kind == TERM_EITHER ? actual->count : 1U); i++) {
        const Term *one = actual->kind == TERM_EITHER ? actual->args[i] : actual;
        uint32_t count = matcher->unifier->count;
        if (fits(matcher, pattern, one))
            kept = unify_either(kept, one);
        else
            matcher->unifier->count = count;
    }
    return kept;
}

static bool narrow_variable(Matcher *matcher, const Term *pattern, const Term *variable) {
    Unifier *unifier = matcher->unifier;
    if (variable->count) {
        pattern = filter(matcher, pattern, variable->args[0]);
        if (!pattern || unify_same(pattern, variable->args[0]))
            return pattern != NULL;
    }
    return bind_variable(unifier, variable, unify_map(pattern, name_open_part, unifier));
}

// Each alternative must fit, and a variable then stands for any of what it was in each.
static bool all_fit(Matcher *matcher, const Term *pattern, const Term *actual) {
    Unifier *unifier = matcher->unifier;
    Binding merged[MAX_ALTERNATIVES];
    uint32_t merged_count = 0;
    uint32_t before = unifier->count;
    for (uint32_t i = 0; i < actual->count; i++) {
        if (!fits(matcher, pattern, actual->args[i]))
            return false;
        for (uint32_t k = before; k < unifier->count; k++) {
            uint32_t at = 0;
            while (at < merged_count && merged[at].variable != unifier->bindings[k].variable)
                at++;
            if (at == MAX_ALTERNATIVES)
                continue;
            const Term *so_far = at < merged_count ? merged[at].term : NULL;
            merged[at] =
                (Binding){unifier->bindings[k].variable, unify_either(so_far, unifier->bindings[k].term)};
            merged_count += at == merged_count;
        }
        unifier->count = before;
    }
    for (uint32_t i = 0; i < merged_count; i++)
        bind_variable(unifier, unify_variable(merged[i].variable, NULL), merged[i].term);
    return true;
}

static bool any_fits(Matcher *matcher, const Term *pattern, const Term *actual) {
    uint32_t before = matcher->unifier->count;
    for (uint32_t i = 0; i < pattern->count; i++) {
        if (fits(matcher, pattern->args[i], actual))
            return true;
        matcher->unifier->count = before;
    }
    return false;
}

static bool is_folded(const Term *term) {
    return term->kind == TERM_PROTOCOL || term->kind == TERM_DUAL;
}

static bool fits_unfolded(Matcher *matcher, const Term *pattern, const Term *actual) {
    Unifier *unifier = matcher->unifier;
    pattern = unify_resolve(unifier, pattern);
    actual = unify_resolve(unifier, actual);
    for (uint32_t i = 0; i < matcher->assumed_count; i++)
        if (matcher->assumed[i][0] == pattern && matcher->assumed[i][1] == actual)
            return true;
    const Term *left = term_unfold(pattern);
    const Term *right = term_unfold(actual);
    if (left->kind == TERM_DUAL && right->kind == TERM_DUAL)
        return fits(matcher, left->args[0], right->args[0]);
    if (left->kind == TERM_DUAL && left->args[0]->kind == TERM_VARIABLE)
        return fits(matcher, left->args[0],
                    term_make(TERM_DUAL, NULL, 0, (const Term *[]){actual, left->args[1]}, 2));
    if (is_folded(left) || is_folded(right) || matcher->assumed_count == MAX_ASSUMED) {
        unifier->doubted = true;
        return true;
    }
    matcher->assumed[matcher->assumed_count][0] = pattern;
    matcher->assumed[matcher->assumed_count++][1] = actual;
    uint32_t count = matcher->assumed_count;
    if (fits(matcher, left, right))
        return true;
    matcher->assumed_count = count - 1;
    return false;
}

static const Term *followed(const Unifier *unifier, const Term *term) {
    for (const Term *bound; (bound = bound_to(unifier, term));)
        term = bound;
    return term;
}

static bool fits(Matcher *matcher, const Term *pattern, const Term *actual) {
    Unifier *unifier = matcher->unifier;
    pattern = followed(unifier, pattern);
    actual = followed(unifier, actual);
    if (pattern == actual || pattern == term_any())
        return true;
    if (pattern->kind == TERM_VARIABLE)
        return (!pattern->count || fits(matcher, pattern->args[0], actual)) &&
               bind_variable(unifier, pattern, actual);
    if (actual->kind == TERM_VARIABLE)
        return narrow_variable(matcher, pattern, actual);
    bool is_argument = pattern->kind == TERM_PARAMETER || actual->kind == TERM_PARAMETER;
    if (actual == term_any() || is_argument || --matcher->fuel < 0) {
        unifier->doubted |=
            !is_argument || pattern->kind != actual->kind || pattern->number != actual->number;
        return true;
    }
    if (is_folded(pattern) || is_folded(actual))
        return fits_unfolded(matcher, pattern, actual);
    if (actual->kind == TERM_EITHER)
        return all_fit(matcher, pattern, actual);
    if (pattern->kind == TERM_EITHER)
        return any_fits(matcher, pattern, actual);
    if (pattern->kind != TERM_STATE || actual->kind != TERM_STATE)
        return unify_same(pattern, actual);
    bool all = pattern->name == actual->name && pattern->count == actual->count;
    for (uint32_t i = 0; all && i < pattern->count; i++)
        all = fits(matcher, pattern->args[i], actual->args[i]);
    return all;
}

static void start_matcher(Matcher *matcher, Unifier *unifier) {
    matcher->unifier = unifier;
    matcher->assumed_count = 0;
    matcher->fuel = FUEL;
}

bool unify_fits(Unifier *unifier, const Term *pattern, const Term *actual) {
    Matcher matcher;
    start_matcher(&matcher, unifier);
    uint32_t before = unifier->count;
    if (fits(&matcher, pattern, actual))
        return true;
    unifier->count = before;
    return false;
}

bool unify_can_be(const Term *pattern, const Term *actual) {
    Unifier unifier;
    unify_start(&unifier);
    return unify_fits(&unifier, pattern, actual);
}

const Term *unify_filter(Unifier *unifier, const Term *pattern, const Term *actual) {
    Matcher matcher;
    start_matcher(&matcher, unifier);
    const Term *unfolded = term_unfold(actual);
    return filter(&matcher, pattern, unfolded->kind == TERM_EITHER ? unfolded : actual);
}
