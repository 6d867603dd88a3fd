// What all the states of one pass over a function share. Each operation of the domain takes it.
#pragma once
#include "analysis/domain/context/cursor.h"
#include "analysis/domain/context/modref.h"
#include "analysis/domain/context/precision.h"

typedef enum Pass {
    PASS_QUICK,  // keeps states apart only where their resources differ
    PASS_EXACT,  // joins only what it can join without loss
    PASS_COARSE, // joins at once, and forgets what differs
    PASS_REPLAY, // follows one path, through the bodies of callees too
} Pass;

// A path of the declared contract, in the body's terms.
typedef struct DeclaredPath {
    AccessPathId access_path;
    int32_t offset;
} DeclaredPath;

struct Domain {
    // The function.
    const FlowTask *task;
    const IrInstr *instrs;
    const Cfg *cfg;
    const Contract *declared; // what the body is held to, or NULL
    const DeclaredPath *declared_paths;
    VEC(AccessPathId) parameters;
    IrTypeId result_type;
    bool is_main, returns_pointer, returns_aggregate, declares_result;

    // The pass.
    Pass pass;
    uint32_t steps;
    Arena *arena; // lasts until the function is solved
    StatePool *pool;
    Cursor at;
    Frame own_frame;
    const IrUnit *unit; // of the running frame

    // In a replay that takes each call only to borrow what this instruction acquires: 1 + its index.
    uint32_t only_lent;

    // Names that all its states share.
    AccessPaths access_paths;
    VEC(Atom) kind_names;
    VEC(const char *) literals; // those of other units

    // What holds on some path.
    uint64_t *released; // by the instruction that acquired it: some path releases it or lets it escape
    uint64_t *lent;     // likewise: a call has taken it, or may have
    bool holds_locks;
    bool has_spawned; // so even a local may be shared with a thread
    ModRef modref;
    Precision precision;

    // Scratch space, valid within one operation.
    VEC(uint32_t) marks;
    VEC(SymId) found;
    struct JoinSpace *join_space;
};

void domain_start(Domain *domain, const FlowTask *task, const Cfg *cfg, StatePool *pool, Arena *arena);
// Prepares a domain, after domain_start, for a pass over the function's own body.
void domain_start_body(Domain *domain, Pass pass);
// A string literal of the running frame's unit, as a number that is not 0 unless the text is empty.
int32_t domain_add_literal(Domain *domain, IrString text);
const char *domain_literal(const Domain *domain, int32_t number);
void domain_free(Domain *domain);
// The kind of cell for the state dimension or in-place type of this name.
uint32_t domain_cell_kind(Domain *domain, Atom name, bool is_in_place);
Atom domain_cell_kind_name(const Domain *domain, uint32_t cell_kind);
// Zeroed marks, one for each symbol of the state.
uint32_t *domain_marks(Domain *domain, const State *state);
AccessPathId domain_global(Domain *domain, Atom name);

static inline const IrInstr *domain_running(const Domain *domain) {
    return frame_instr(domain->at.frame, domain->at.instr);
}

static inline const FlowWorld *domain_world(const Domain *domain) {
    return &domain->at.frame->task->world;
}

static inline State *domain_clone(Domain *domain, const State *state) {
    domain->steps += 1 + state->syms.count / 16;
    return state_clone(domain->pool, state);
}

// The steps that were taken in a block since 'before' hardly count if it is inert.
static inline void domain_discount(Domain *domain, const CfgNode *node, uint32_t before) {
    if (node->is_inert)
        domain->steps = before + (domain->steps - before) / INERT_DISCOUNT;
}

static inline bool domain_is_tiny(const Domain *domain) {
    return domain->at.frame->cfg->weight < TINY_FUNCTION;
}

static inline bool domain_is_small(const Domain *domain) {
    return domain->at.frame->cfg->weight < SMALL_FUNCTION;
}

static inline bool domain_is_large(const Domain *domain) {
    return domain->at.frame->cfg->weight >= LARGE_FUNCTION;
}

static inline const char *domain_text(const Domain *domain, IrString string) {
    return ir_string(domain->unit, string);
}

static inline AccessPath *domain_path(const Domain *domain, AccessPathId id) {
    return access_path_at(&domain->access_paths, id);
}

static inline AccessPath *domain_path_of(const Domain *domain, const Sym *sym) {
    return domain_path(domain, sym->access_path);
}

static inline bool domain_is_input(const Domain *domain, const Sym *sym) {
    return access_path_is_input(&domain->access_paths, sym->access_path);
}

static inline bool domain_is_aliased(const Domain *domain, const Sym *sym) {
    return (sym->inexact & INEXACT_ALIASES) || (domain_path_of(domain, sym)->flags & INPUT_ALIASED);
}

static inline AccessPath *domain_root(const Domain *domain, const Sym *sym) {
    return domain_path(domain, domain_path_of(domain, sym)->root);
}

static inline void domain_mark_released(Domain *domain, const Event *born) {
    if (born)
        bit_set(domain->released, born->place.instr);
}

// The roots of the value itself, or of what is stored in it.
static inline Roots domain_roots(Domain *domain, const Sym *sym, bool deep) {
    if (sym->access_path)
        return access_path_roots(&domain->access_paths, sym->access_path, deep);
    return deep ? access_path_deepen(&domain->access_paths, sym->roots) : sym->roots;
}

static inline bool domain_checks_effects(const Domain *domain) {
    return domain->declared && (domain->declared->flags & CONTRACT_EFFECTS);
}
