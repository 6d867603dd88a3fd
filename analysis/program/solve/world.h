// Answers the solver's questions about the rest of the program, for one function.
#pragma once
#include "analysis/program/data/entities.h"

typedef struct World {
    Program *program;
    const Function *function;
    uint16_t number; // as in FlowTask
    Table callees;   // Symbol -> FlowCallee
    Table targets;   // IrString -> FlowTargets
    Table names;     // IrSymbolId -> Atom
    Arena scratch;
} World;

World world_new(Program *program, const Function *function, uint16_t number);
FlowTask world_task(World *world); // without what only confirmation asks
void world_free(World *world);

// Of the function and of every answer that the solver could get.
uint64_t world_key(const Function *function);
// The same, with what only confirmation asks about its callees.
uint64_t world_replay_key(const Function *function);

const Contract *world_contract_of(const Symbol *callee); // as its callers see it now; NULL if it is unknown
const Function *world_body_of(const Symbol *callee); // NULL unless one body is known to be the one that runs
