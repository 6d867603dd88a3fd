// A domain with no code to run, and the means to build its states by hand or at random.
//
// It stands for 'struct node *f(struct node *p, struct node *q)', with the members of NodeMember.
#pragma once
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/base/hash.h"
#include "analysis/domain/join/collect.h"
#include "analysis/domain/join/join.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/invariant.h"
#include "analysis/domain/state/value.h"

enum {
    REGISTERS = 3,
    PARAMETERS = 2,
    SITES = 2,   // the instructions that acquire
    OBJECTS = 3, // in a random state
    MEMBERS = 2, // that are pointers
    MEMBER_SIZE = 8
};

typedef enum NodeMember {
    NEXT = 0,           // struct node *
    DATA = MEMBER_SIZE, // void *
    COUNT = 16,         // int
    FLAG = 20,          // int
} NodeMember;

enum {
    TYPE_VOID,
    TYPE_INT,
    TYPE_NODE,
    TYPE_NODE_POINTER,
    TYPE_VOID_POINTER
};

static const IrType bench_types[] = {
    [TYPE_INT] = {.kind = IR_TYPE_INTEGER, .size = 4},
    [TYPE_NODE] = {.kind = IR_TYPE_STRUCT, .size = 24, .members = {PARAMETERS, 4}},
    [TYPE_NODE_POINTER] = {.kind = IR_TYPE_POINTER, .size = 8, .target = TYPE_NODE},
    [TYPE_VOID_POINTER] = {.kind = IR_TYPE_POINTER, .size = 8},
};
static const char bench_strings[] = "\0p\0q\0next\0data\0count\0flag";
static const IrMember bench_members[] = {
    {1, TYPE_NODE_POINTER, 0},     {3, TYPE_NODE_POINTER, 0}, {5, TYPE_NODE_POINTER, NEXT},
    {10, TYPE_VOID_POINTER, DATA}, {15, TYPE_INT, COUNT},     {21, TYPE_INT, FLAG},
};

typedef struct Bench {
    IrInstr instrs[SITES];
    IrFunction function;
    IrUnit unit;
    FlowTask task;
    Cfg cfg;
    Event births[SITES], death;
    Arena arena;
    StatePool pool;
    Domain domain;
    AccessPathId p, q;
    States states; // that bench_finish drops
    uint64_t seed;
} Bench;

static inline void bench_start(Bench *bench) {
    *bench =
        (Bench){.function = {.instrs = {0, SITES}, .parameters = {0, PARAMETERS}, .registers = REGISTERS - 1},
                .pool = {.registers = REGISTERS}};
    bench->unit = (IrUnit){
        .strings = bench_strings, .instrs = bench->instrs, .types = bench_types, .members = bench_members};
    bench->task = (FlowTask){.unit = &bench->unit, .function = &bench->function};
    bench->cfg = (Cfg){.unit = &bench->unit, .function = &bench->function, .words = 1};
    Domain *domain = &bench->domain;
    domain_start(domain, &bench->task, &bench->cfg, &bench->pool, &bench->arena);
    domain->result_type = TYPE_NODE_POINTER;
    domain->returns_pointer = true;
    bench->p = access_path_parameter(&domain->access_paths, 0, TYPE_NODE_POINTER);
    bench->q = access_path_parameter(&domain->access_paths, 1, TYPE_NODE_POINTER);
    domain_path(domain, bench->p)->name = atom_of("p");
    domain_path(domain, bench->q)->name = atom_of("q");
    bench->death = (Event){.kind = EVENT_KILLED, .frame = domain->at.frame, .subject = ""};
    for (uint32_t site = 0; site < SITES; site++)
        bench->births[site] =
            (Event){.place = {site, 0}, .frame = domain->at.frame, .instr = site, .subject = ""};
}

static inline void bench_finish(Bench *bench) {
    state_drop_all(&bench->pool, &bench->states);
    join_space_free(bench->domain.join_space);
    domain_free(&bench->domain);
    state_pool_free(&bench->pool);
    arena_free(&bench->arena);
}

static inline int bench_set_up(void **fixture) {
    *fixture = test_malloc(sizeof(Bench));
    bench_start(*fixture);
    return 0;
}

static inline int bench_tear_down(void **fixture) {
    bench_finish(*fixture);
    test_free(*fixture);
    return 0;
}

// A test whose argument points to a new Bench.
#define BENCH_TEST(test) cmocka_unit_test_setup_teardown(test, bench_set_up, bench_tear_down)

static inline State *bench_keep(Bench *bench, State *state) {
    VEC_PUSH(bench->states, state);
    return state;
}

static inline State *bench_state(Bench *bench) {
    State *state = bench_keep(bench, state_new(&bench->pool));
    for (uint32_t reg = 0; reg < REGISTERS; reg++)
        state->regs[reg] = VALUE_UNKNOWN;
    return state;
}

static inline State *bench_copy(Bench *bench, const State *state) {
    return bench_keep(bench, state_clone(&bench->pool, state));
}

static inline void bench_set_status(Bench *bench, State *state, SymId id, OwnershipStatus status) {
    Sym *sym = sym_at(state, id);
    sym->ownership = (Ownership){.status = status};
    sym->died = sym_may_be_killed(sym) ? &bench->death : NULL;
    state->has_killed_input |= sym->access_path && sym->died;
}

// A pointer that was acquired at 'site', unless it is OWN_NOT_OWNED.
static inline SymId bench_object(Bench *bench, State *state, OwnershipStatus status, uint32_t site) {
    SymId id = sym_new(state, status ? KIND_FRESH : KIND_VALUE, SYM_POINTER);
    sym_at(state, id)->born = status ? &bench->births[site] : NULL;
    bench_set_status(bench, state, id, status);
    return id;
}

static inline SymId bench_input(Bench *bench, State *state, AccessPathId access_path) {
    return sym_of_access_path(state, &bench->domain.access_paths, access_path);
}

static inline AccessPathId bench_member(Bench *bench, AccessPathId owner, NodeMember member) {
    return access_path_load(&bench->domain.access_paths, owner, member, member < COUNT);
}

static inline void bench_store(State *state, SymId owner, NodeMember member, Value value) {
    cell_put(state, owner, CELL_DATA, member, value)->flags =
        CELL_WRITTEN | (member < COUNT ? CELL_POINTER : 0);
}

static inline uint32_t bench_pick(Bench *bench, uint32_t count) {
    bench->seed = hash_mix(bench->seed, 1);
    return (uint32_t)(bench->seed % count);
}

static inline void bench_start_random(Bench *bench, uint64_t seed) {
    bench_start(bench);
    bench->seed = seed;
    bench->domain.pass = (Pass)bench_pick(bench, PASS_COARSE + 1);
}

static inline Value bench_pick_pointer(Bench *bench) {
    return bench_pick(bench, 4) ? value_of(SYM_FIRST + bench_pick(bench, OBJECTS)) : value_constant(0);
}

// The last register holds a number, and the others point into a small heap that may have cycles.
static inline State *bench_draw(Bench *bench) {
    static const OwnershipStatus statuses[] = {OWN_NOT_OWNED,   OWN_OWNED,  OWN_OWNED,
                                               OWN_MAYBE_OWNED, OWN_KILLED, OWN_MAYBE_KILLED};
    State *state = bench_state(bench);
    for (uint32_t i = 0; i < OBJECTS; i++) {
        OwnershipStatus status = statuses[bench_pick(bench, COUNT_OF(statuses))];
        SymId id = bench_object(bench, state, status, status ? bench_pick(bench, SITES) : 0);
        if (bench_pick(bench, 2))
            range_exclude(&sym_at(state, id)->range, 0, 0);
    }
    for (uint32_t i = 0; i < OBJECTS * MEMBERS; i++)
        if (bench_pick(bench, 2))
            bench_store(state, SYM_FIRST + i / MEMBERS, i % MEMBERS ? DATA : NEXT, bench_pick_pointer(bench));
    for (uint32_t reg = 0; reg + 1 < REGISTERS; reg++)
        state->regs[reg] = bench_pick_pointer(bench);
    state->regs[REGISTERS - 1] = value_constant((int32_t)bench_pick(bench, 5) - 2);
    return state;
}
