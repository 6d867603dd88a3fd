#include "analysis/program/solve/solution.h"

#include "analysis/base/hash.h"
#include "analysis/contracts/serial.h"
#include "analysis/program/data/record.h"
#include "analysis/program/solve/world.h"
#include "analysis/summaries/export.h"

static Solution *solution_new(Worker *worker, uint64_t key, FlowResult result) {
    Solution solution = {.key = key, .summary_hash = serial_hash(result.summary), .result = result};
    return arena_copy(&worker->arena, &solution, sizeof solution);
}

static Solution *recall_or_solve(Worker *worker, const Function *function, uint64_t key) {
    const Wire *record = table_get(&worker->program->recalled, key);
    Solution *solution = record ? record_read_solution(*record, key, &worker->arena) : NULL;
    if (solution)
        return solution;
    World world = world_new(worker->program, function, 0);
    FlowTask task = world_task(&world);
    solution = solution_new(worker, key, solve_task(&task, &worker->arena));
    world_free(&world);
    return solution;
}

// Two threads may solve one key at once. They get equal results, and the first to finish is kept.
static Solution *share(Program *program, uint64_t key, Solution *offered) {
    pthread_mutex_lock(&program->lock);
    void **place = table_place(&program->solutions, key);
    if (!*place && offered) {
        *place = offered;
        program->solves += !offered->record.at;
    }
    Solution *shared = *place;
    pthread_mutex_unlock(&program->lock);
    return shared;
}

void solution_update(Worker *worker, Function *function) {
    uint64_t key = world_key(function);
    if (function->latest && function->latest->key == key)
        return;
    function->latest = share(worker->program, key, NULL);
    if (!function->latest)
        function->latest = share(worker->program, key, recall_or_solve(worker, function, key));
    VEC_PUSH(function->history, function->latest);
}

Solution *solution_top(Worker *worker, Function *function, const Contract *unsettled) {
    World world = world_new(worker->program, function, 0);
    FlowTask task = world_task(&world);
    FlowResult result = {.summary = export_top_summary(&task, unsettled, &worker->arena)};
    world_free(&world);
    return solution_new(worker, hash_mix(hash_text(function->base_key, "top"), result.summary->flags),
                        result);
}
