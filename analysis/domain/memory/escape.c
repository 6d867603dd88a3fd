// A value escapes when it goes where the function no longer answers for it: into memory that is not followed,
// or to a callee that keeps it.
//
// Invariant: what an escaped value reaches has escaped too. An input that escapes is recorded in the mod/ref
// set, so that the caller's value does.
#include "analysis/domain/memory/escape.h"

#include "analysis/domain/memory/reach.h"
#include "analysis/domain/state/value.h"

// Returns whether the value stays the function's own.
static bool lend(Domain *domain, State *state, const Sym *sym) {
    if (!sym_may_be_owned(sym) || !sym->born || domain->instrs[domain->at.place.instr].op != IR_CALL)
        return false;
    uint32_t acquired = sym->born->place.instr;
    if (acquired == domain->at.place.instr)
        return false;
    bit_set(domain->lent, acquired);
    if (domain->only_lent != acquired + 1)
        return false;
    state->last_loan = domain->at.place.instr + 1;
    return true;
}

void escape_sym(Domain *domain, State *state, SymId id, Effect what, AccessPathId covered) {
    Sym *sym = sym_at(state, id);
    const AccessPath *access_path = domain_path_of(domain, sym);
    if (sym_is_no_object(sym) || lend(domain, state, sym))
        return;
    if ((access_path->flags & INPUT_SCOPED) && what == EFFECT_KEEP && !(sym->flags & SYM_SUPPRESSED))
        precision_lose(domain, (PrecisionLoss){.kind = LOSS_SCOPED_VALUE, .name = access_path->name});
    ownership_escape(&sym->ownership);
    domain_mark_released(domain, sym->born);
    bool is_pointer = sym->flags & SYM_POINTER;
    if (!sym->access_path) {
        modref_add_roots(domain, is_pointer ? sym->roots : sym->roots & ~domain->access_paths.deep_bits,
                         is_pointer ? what : EFFECT_KEEP);
    } else if (access_path->kind == PATH_PARAMETER && what == EFFECT_KEEP) {
        if (!(access_path->flags & INPUT_NO_HANDLE) || (access_path->flags & INPUT_NAMED))
            ownership_keep(&sym->ownership);
    } else if (domain_is_input(domain, sym) &&
               !access_path_is_within(&domain->access_paths, sym->access_path, covered) &&
               (!(access_path->flags & INPUT_NO_HANDLE) || !access_path->depth) &&
               (access_path->kind != PATH_GLOBAL || what == EFFECT_UNKNOWN_CODE)) {
        modref_add_object(domain, sym, what, 0, 0);
    }
}

static void escape_found(Domain *domain, State *state, AccessPathId covered) {
    for (uint32_t i = 0; i < domain->found.count; i++)
        escape_sym(domain, state, domain->found.at[i], EFFECT_KEEP, covered);
}

void escape_value(Domain *domain, State *state, Value value) {
    SymId object = value_object(state, value);
    const Sym *sym = sym_at(state, object);
    bool is_number = !(sym->flags & SYM_POINTER);
    if (object < SYM_FIRST || (is_number && value.offset) || (sym->kind == KIND_STATIC && !sym->access_path))
        return;
    escape_sym(domain, state, object, EFFECT_KEEP, 0);
    if (is_number && !(sym->flags & SYM_DEPENDS))
        return;
    reach_from(domain, state, (Region){value_of(object), 0});
    escape_found(domain, state, sym->access_path);
}

void escape_weaken_contents(Domain *domain, State *state, SymId object) {
    reach_from(domain, state, (Region){value_of(object), 0});
    for (uint32_t i = 0; i < domain->found.count; i++) {
        Sym *sym = sym_at(state, domain->found.at[i]);
        if (sym_may_be_owned(sym)) {
            ownership_weaken(&sym->ownership);
            domain_mark_released(domain, sym->born);
        }
    }
}

void escape_child(Domain *domain, State *state, Value value, SymId parent) {
    Sym spared = *sym_at(state, parent);
    escape_value(domain, state, value);
    *sym_at(state, parent) = spared;
}

void escape_contents(Domain *domain, State *state, Region region) {
    SymId object = value_object(state, region.at);
    if (object < SYM_FIRST)
        return;
    reach_from(domain, state, region);
    const Sym *sym = sym_at(state, object);
    escape_found(domain, state, sym->access_path);
    if (!(domain_path_of(domain, sym)->flags & INPUT_CONSTANT))
        modref_add_roots(domain, domain_roots(domain, sym, true), EFFECT_KEEP);
}
