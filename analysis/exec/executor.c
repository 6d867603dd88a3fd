// What runs instructions on states: the domain that it changes, and the checkers that it tells. Both a pass
// and a replay have one.
#include "analysis/exec/executor.h"

#include "analysis/checkers/checkers.h"
#include "analysis/domain/join/join.h"

Executor *executor_new(const FlowTask *task, const Cfg *cfg, StatePool *pool, Arena *arena) {
    Executor *exec = arena_alloc(arena, sizeof *exec);
    exec->domain = arena_alloc(arena, sizeof *exec->domain);
    exec->checking = arena_alloc(arena, sizeof *exec->checking);
    domain_start(exec->domain, task, cfg, pool, arena);
    checkers_start(exec->checking, exec->domain);
    return exec;
}

void executor_free(Executor *exec) {
    checkers_free(exec->checking);
    join_space_free(exec->domain->join_space);
    domain_free(exec->domain);
}
