#include "analysis/program/solve/world.h"

#include "analysis/base/hash.h"
#include "analysis/contracts/builder.h"
#include "analysis/contracts/print/contract_print.h"
#include "analysis/program/data/units.h"
#include "analysis/program/link/call_targets.h"
#include "analysis/program/link/constants.h"
#include "analysis/program/link/reentrant.h"

typedef struct {
    const Contract *contract;
    uint64_t hash;
    bool is_pending;
} Answer;

static const uint32_t SIDE_EFFECTS =
    CONTRACT_IO | CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS | CONTRACT_READS_GLOBALS;

static bool concerns_the_caller(const Contract *contract, const Clause *clause) {
    bool is_global = contract->paths[contract_path_root(contract, clause->a)].kind == PATH_GLOBAL;
    if (clause->kind == CLAUSE_USES)
        return !is_global && contract->paths[clause->a].is_pointer;
    return !is_global || clause->kind != CLAUSE_CHANGES;
}

// Without what only tells how the function goes about its work.
static const Contract *outward_part(const Contract *contract, Arena *arena) {
    ContractBuilder builder;
    builder_start_from(&builder, contract);
    builder.flags &= ~SIDE_EFFECTS;
    builder.clauses.count = 0;
    EACH_CLAUSE(clause, contract)
        if (concerns_the_caller(contract, clause))
            builder_clause(&builder, *clause);
    return builder_finish(&builder, arena);
}

// Two programs often each have an xmalloc, and the two differ only in how they complain.
static bool agree(const Solution *a, const Solution *b) {
    if (a->summary_hash == b->summary_hash)
        return true;
    Arena scratch = {0};
    bool is_same = contract_prints_alike(outward_part(a->result.summary, &scratch),
                                         outward_part(b->result.summary, &scratch));
    arena_free(&scratch);
    return is_same;
}

static Answer answer_for(const Symbol *callee) {
    Answer written = {callee->written.contract, callee->written_hash, false};
    if (!callee->body_count)
        return written;
    for (uint32_t i = 0; i < callee->body_count; i++)
        if (!callee->bodies[i]->summary)
            return callee->bodies[i]->unit->is_imported ? written : (Answer){.is_pending = true};
    const Solution *first = callee->bodies[0]->summary;
    for (uint32_t i = 1; i < callee->body_count; i++)
        if (!agree(first, callee->bodies[i]->summary))
            return written;
    return (Answer){first->result.summary, first->summary_hash, false};
}

const Contract *world_contract_of(const Symbol *callee) {
    return answer_for(callee).contract;
}

uint64_t world_key(const Function *function) {
    uint64_t key = function->base_key;
    for (uint32_t i = 0; i < function->callee_count; i++)
        key = hash_mix(key, answer_for(function->callees[i]).hash);
    return key;
}

static bool is_annotated(const Symbol *callee) {
    const Written *written =
        callee->body_count && !callee->written.contract ? &callee->bodies[0]->declared : &callee->written;
    return written->contract &&
           (written->origin == PROGRAM_ANNOTATION || written->origin == PROGRAM_USER_MODEL);
}

static bool is_inferred(const Symbol *callee, const Answer *answer) {
    return answer->contract && callee->body_count && !callee->written.contract &&
           !callee->bodies[0]->declared.contract;
}

const Function *world_body_of(const Symbol *callee) {
    const Function *body = callee->body_count ? callee->bodies[0] : NULL;
    for (uint32_t i = 1; i < callee->body_count; i++)
        if (callee->bodies[i]->ir->hash != body->ir->hash)
            return NULL;
    return body && !body->unit->is_imported ? body : NULL;
}

uint64_t world_replay_key(const Function *function) {
    uint64_t key = hash_text(world_key(function), "replay");
    for (uint32_t i = 0; i < function->callee_count; i++) {
        const Symbol *callee = function->callees[i];
        const Function *body = world_body_of(callee);
        Answer answer = answer_for(callee);
        key = hash_mix(key, 2U * is_annotated(callee) + is_inferred(callee, &answer));
        key = hash_mix(key, body ? body->ir->instrs.count : 0);
    }
    return key;
}

static const Contract *never_returning(const Contract *contract, Arena *arena) {
    if (contract && (contract->flags & CONTRACT_NORETURN))
        return contract;
    if (!contract) {
        ContractBuilder builder;
        builder_start(&builder);
        contract = builder_finish(&builder, arena);
    }
    Contract *copy = arena_copy(arena, contract, sizeof *contract);
    copy->flags |= CONTRACT_NORETURN;
    return copy;
}

World world_new(Program *program, const Function *function, uint16_t number) {
    World world = {.program = program, .function = function, .number = number};
    FlowCallee *callees = arena_alloc(&world.scratch, function->callee_count * sizeof *callees);
    for (uint32_t i = 0; i < function->callee_count; i++) {
        const Symbol *symbol = function->callees[i];
        const Function *body = world_body_of(symbol);
        Answer answer = answer_for(symbol);
        if (symbol_is(symbol, IR_SYMBOL_NORETURN))
            answer.contract = never_returning(answer.contract, &world.scratch);
        callees[i] = (FlowCallee){.name = symbol->name,
                                  .contract = answer.contract,
                                  .index = (uint16_t)i,
                                  .home = number,
                                  .size = body ? body->ir->instrs.count : UINT32_MAX,
                                  .is_releaser = symbol->is_releaser,
                                  .is_inferred = is_inferred(symbol, &answer),
                                  .is_annotated = is_annotated(symbol),
                                  .is_pending = answer.is_pending};
        *table_place(&world.callees, (uintptr_t)symbol) = &callees[i];
    }
    return world;
}

void world_free(World *world) {
    table_free(&world->callees);
    table_free(&world->targets);
    table_free(&world->names);
    arena_free(&world->scratch);
}

static const FlowCallee *callee_for(World *world, const Symbol *symbol) {
    void **place = table_place(&world->callees, (uintptr_t)symbol);
    if (!*place) {
        FlowCallee unknown = {.name = symbol->name, .index = UINT16_MAX - 1, .home = world->number};
        *place = arena_copy(&world->scratch, &unknown, sizeof unknown);
    }
    return *place;
}

static const FlowCallee *world_callee(void *context, IrSymbolId function) {
    World *world = context;
    return callee_for(world, &world->function->unit->symbols[function]);
}

static FlowTargets world_targets(void *context, IrString name) {
    World *world = context;
    void **place = table_place(&world->targets, name);
    if (!*place) {
        const CallTargets *targets = call_targets_find(world->program, world->function->unit, name);
        const FlowCallee **callees = arena_alloc(&world->scratch, targets->count * sizeof *callees);
        for (uint32_t i = 0; i < targets->count; i++)
            callees[i] = callee_for(world, targets->functions[i]);
        FlowTargets answer = {callees, targets->count, targets->is_open};
        *place = arena_copy(&world->scratch, &answer, sizeof answer);
    }
    return *(const FlowTargets *)*place;
}

static Atom world_global_name(void *context, IrSymbolId global) {
    World *world = context;
    void **place = table_place(&world->names, global);
    if (!*place)
        *place = (void *)units_global_name(world->function->unit, global);
    return *place;
}

static FlowConstant world_constant(void *context, IrSymbolId global, int32_t offset) {
    World *world = context;
    const Symbol *function = NULL;
    FlowConstant constant = constants_read(&world->function->unit->symbols[global], offset, &function);
    if (function)
        constant.function = callee_for(world, function);
    return constant;
}

static const Contract *world_decl_contract(void *context, IrDeclId decl) {
    const World *world = context;
    return world->function->unit->decls[decl];
}

static bool world_is_reentrant(void *context, IrString location) {
    const World *world = context;
    return reentrant_holds(world->program, world->function->unit, location);
}

FlowTask world_task(World *world) {
    return (FlowTask){
        .unit = &world->function->unit->ir,
        .function = world->function->ir,
        .declared = world->function->declared.contract,
        .world = {world, world_callee, world_targets, world_global_name, world_constant, world_decl_contract,
                  world_is_reentrant, NULL, NULL},
        .strict = world->program->options.strict,
        .number = world->number,
    };
}
