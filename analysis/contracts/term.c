#include "analysis/contracts/term.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/base/memory.h"

const Term *term_make(TermKind kind, Atom name, int32_t number, const Term *const *args, uint32_t count) {
    size_t size = sizeof(Term) + count * sizeof(const Term *);
    Term *term = memory_zeroed(1, size); // the padding is part of what is interned
    term->kind = (uint16_t)kind;
    term->count = (uint16_t)count;
    term->depth = 1;
    term->kinds = (uint16_t)(1U << kind);
    term->number = number;
    term->name = name;
    for (uint32_t i = 0; i < count; i++) {
        term->args[i] = args[i];
        term->kinds |= args[i]->kinds;
        if (args[i]->depth >= term->depth)
            term->depth = args[i]->depth == UINT16_MAX ? UINT16_MAX : args[i]->depth + 1;
    }
    const Term *interned = intern_bytes(term, size);
    free(term);
    return interned;
}

const Term *term_any(void) {
    static _Thread_local const Term *any;
    if (!any)
        any = term_make(TERM_ANY, NULL, 0, NULL, 0);
    return any;
}

typedef const Term *Rewrite(const Term *term, const Term *context);

static const Term *rewrite_args(const Term *term, Atom name, Rewrite *rewrite, const Term *context) {
    const Term **args = memory_zeroed(term->count, sizeof(const Term *));
    for (uint32_t i = 0; i < term->count; i++)
        args[i] = rewrite(term->args[i], context);
    const Term *result = term_make(term->kind, name, term->number, args, term->count);
    free(args);
    return result;
}

static const Term *close_over(const Term *term, const Term *definitions) {
    if (term->kind == TERM_PROTOCOL)
        return term->count ? term : term_make(TERM_PROTOCOL, term->name, 0, &definitions, 1);
    if (!term_contains(term, TERM_PROTOCOL))
        return term;
    return rewrite_args(term, term->name, close_over, definitions);
}

static const Term *expand_protocol(const Term *protocol) {
    if (!protocol->count)
        return term_any();
    const Term *definitions = protocol->args[0];
    for (uint32_t i = 0; i < definitions->count; i++)
        if (definitions->args[i]->name == protocol->name && definitions->args[i]->count)
            return close_over(definitions->args[i]->args[0], definitions);
    return term_any();
}

static const Term *dual_of(const Term *term, const Term *pairs) {
    if (term->kind == TERM_DUAL)
        return term->args[0];
    if (term->kind == TERM_ANY || term->kind == TERM_INTEGER || term->kind == TERM_STRING ||
        term->kind == TERM_PARAMETER)
        return term;
    return term_make(TERM_DUAL, NULL, 0, (const Term *[]){term, pairs}, 2);
}

static const Term *swap_head(const Term *term, const Term *pairs) {
    if (term->kind != TERM_STATE && term->kind != TERM_EITHER)
        return dual_of(term, pairs);
    Atom name = term->name;
    for (uint32_t i = 0; i < (pairs->count & ~1U); i++)
        if (pairs->args[i]->name == term->name)
            name = pairs->args[i ^ 1]->name;
    return rewrite_args(term, name, dual_of, pairs);
}

const Term *term_unfold(const Term *term) {
    const Term *pairs = NULL;
    for (int fuel = 4 * TERM_MAX_DEPTH; fuel > 0; fuel--) {
        if (term->kind == TERM_PROTOCOL) {
            term = expand_protocol(term);
        } else if (term->kind == TERM_DUAL) {
            pairs = pairs ? NULL : term->args[1];
            term = term->args[0];
        } else {
            return pairs ? swap_head(term, pairs) : term;
        }
    }
    return term_any();
}
