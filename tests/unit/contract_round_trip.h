// The property that a contract, printed and read again, is the same contract.
#pragma once
#include <stdio.h>

#include "analysis/contracts/print/contract_print.h"
#include "analysis/contracts/serial.h"
#include "tests/unit/contract_fixture.h"

// These compare field by field, so that they do not lean on the printer as contract_prints_alike does.
static inline bool round_trip_paths_match(const Contract *a, PathId x, const Contract *b, PathId y) {
    for (; x && y; x = a->paths[x].parent, y = b->paths[y].parent) {
        Path p = a->paths[x];
        Path q = b->paths[y];
        if (p.kind != q.kind || p.offset != q.offset || (p.kind >= PATH_GLOBAL && p.name != q.name) ||
            (p.kind == PATH_LOAD && p.is_pointer != q.is_pointer))
            return false;
    }
    return x == y;
}

static inline bool round_trip_terms_match(const Term *a, const Term *b) {
    if (!a || !b || !term_contains(a, TERM_VARIABLE))
        return a == b;
    if (a->kind != b->kind || a->count != b->count ||
        (a->kind != TERM_VARIABLE && (a->name != b->name || a->number != b->number)))
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (!round_trip_terms_match(a->args[i], b->args[i]))
            return false;
    return true;
}

static inline bool round_trip_clauses_match(const Contract *a, const Clause *x, const Contract *b,
                                            const Clause *y) {
    if (x->kind != y->kind || x->group != y->group || x->low != y->low || x->high != y->high ||
        x->flags != y->flags || x->name != y->name || x->dimension != y->dimension ||
        x->argument_count != y->argument_count)
        return false;
    for (uint32_t i = 0; i < x->argument_count; i++)
        if (!round_trip_paths_match(a, a->arguments[x->first_argument + i], b,
                                    b->arguments[y->first_argument + i]))
            return false;
    return round_trip_paths_match(a, x->a, b, y->a) && round_trip_paths_match(a, x->b, b, y->b) &&
           round_trip_paths_match(a, x->c, b, y->c) && round_trip_terms_match(x->from, y->from) &&
           round_trip_terms_match(x->to, y->to) && round_trip_terms_match(x->final, y->final);
}

static inline bool round_trip_groups_match(const Contract *a, Group x, const Contract *b, Group y) {
    if (x.kind != y.kind || x.condition_count != y.condition_count)
        return false;
    for (uint32_t i = 0; i < x.condition_count; i++) {
        Condition p = a->conditions[x.first_condition + i];
        Condition q = b->conditions[y.first_condition + i];
        if (p.comparison != q.comparison || p.mask != q.mask || p.constant != q.constant ||
            !round_trip_paths_match(a, p.left, b, q.left) || !round_trip_paths_match(a, p.right, b, q.right))
            return false;
    }
    return true;
}

static inline bool round_trip_matches(const Contract *a, const Contract *b) {
    if (a->flags != b->flags || a->named != b->named || a->clause_count != b->clause_count ||
        a->group_count != b->group_count)
        return false;
    for (uint32_t i = 0; i < a->group_count; i++)
        if (!round_trip_groups_match(a, a->groups[i], b, b->groups[i]))
            return false;
    for (uint32_t i = 0; i < a->clause_count; i++) {
        bool is_found = false;
        for (uint32_t j = 0; j < b->clause_count && !is_found; j++)
            is_found = round_trip_clauses_match(a, &a->clauses[i], b, &b->clauses[(i + j) % b->clause_count]);
        if (!is_found)
            return false;
    }
    return contract_prints_alike(a, b);
}

// Releases the text.
static inline bool round_trip_text(Buffer *text, const Contract *contract) {
    Fixture fresh;
    Buffer error = {0};
    const Contract *read = fixture_read_model(&fresh, text->bytes, text->size, &error);
    bool is_same = read && round_trip_matches(contract, read);
    if (!is_same)
        (void)fprintf(stderr, "does not read back: %s\n%s\n", buffer_text(text), buffer_text(&error));
    fixture_free(&fresh);
    buffer_free(&error);
    buffer_free(text);
    return is_same;
}

static inline bool round_trip_bytes(const Contract *contract) {
    Arena arena = {0};
    Buffer bytes = {0};
    serial_write(&bytes, contract);
    const Contract *read = serial_read(bytes.bytes, bytes.size, &arena);
    bool is_same = read && serial_hash(read) == serial_hash(contract) && round_trip_matches(contract, read);
    buffer_free(&bytes);
    arena_free(&arena);
    return is_same;
}

// For a contract of the fixture's function: as exact text, as 'capstate infer' prints it, and as bytes.
static inline bool round_trip_holds(Fixture *it, const Contract *contract) {
    Buffer text = {0};
    contract_print_model(&text, "f", contract, PRINT_EXACT);
    if (!round_trip_text(&text, contract))
        return false;
    bindings_print_model(it->bindings, &text, "f", it->function, contract);
    return round_trip_text(&text, contract) && round_trip_bytes(contract);
}
