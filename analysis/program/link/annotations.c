#include "analysis/program/link/annotations.h"

#include "analysis/base/hash.h"
#include "analysis/contracts/print/contract_print.h"
#include "analysis/program/data/units.h"

static bool declares_at(const Symbol *symbol, const Unit *other, IrSpanId span) {
    const Unit *unit = symbol->unit;
    for (IrDeclId id = symbol->first_decl; id; id = unit->next_decls[id])
        if (units_same_place(unit, unit->ir.decls[id].span, other, span))
            return true;
    return false;
}

// Places come first, since one declaration may bind a little differently in two units, as when only one of
// them sees a struct's members.
bool annotations_include(const Symbol *whole, const Symbol *part) {
    for (IrDeclId id = part->first_decl; id; id = part->unit->next_decls[id])
        if (!declares_at(whole, part->unit, part->unit->ir.decls[id].span))
            return contract_prints_alike(whole->annotated, part->annotated);
    return true;
}

// Variables are numbered across a contract, so a term that has one means nothing by itself.
static uint64_t term_identity(const Term *term) {
    return term && !term_contains(term, TERM_VARIABLE) && !term_contains(term, TERM_PARAMETER)
               ? (uintptr_t)term
               : 0;
}

// A hash of what becomes of the parameter itself, or 0 if nothing is said.
static uint64_t ownership_of(const Contract *contract, uint32_t parameter) {
    uint64_t ownership = 0;
    EACH_CLAUSE(clause, contract) {
        const Path *path = &contract->paths[clause->a];
        if (clause_kind_has(clause->kind, TRAIT_OWNERSHIP) && path->kind == PATH_PARAMETER &&
            (uint32_t)path->offset == parameter)
            ownership +=
                hash_mix(hash_mix(clause->kind, term_identity(clause->from)), term_identity(clause->to));
    }
    return ownership;
}

// What clauses say of a parameter is complete, but each declaration may speak of other parameters.
bool annotations_conflict(const Symbol *a, const Symbol *b) {
    if (annotations_include(a, b) || annotations_include(b, a))
        return false;
    for (uint32_t i = 0; i < a->annotated->parameter_count; i++) {
        uint64_t left = ownership_of(a->annotated, i), right = ownership_of(b->annotated, i);
        if (left && right && left != right)
            return true;
    }
    return false;
}

FindingPlace annotations_place(const Symbol *symbol) {
    return units_place(symbol->unit, symbol->unit->ir.decls[symbol->first_decl].span);
}
