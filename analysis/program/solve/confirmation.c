#include "analysis/program/solve/confirmation.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/confirm/confirm.h"
#include "analysis/program/data/record.h"
#include "analysis/program/data/workers.h"
#include "analysis/program/link/callers.h"
#include "analysis/program/solve/world.h"

typedef struct Tour Tour;

typedef struct Visit {
    World world; // first, since it is the context of the task's questions
    FlowTask task;
    Tour *tour;
} Visit;

// The bodies that the confirmation of one function asks for.
struct Tour {
    VEC(Route) routes;
    Table asked;   // a route's home and callee -> anything
    Table visited; // Function -> Visit
    VEC(Visit *) visits;
    const Callers *callers;
};

static const FlowTask *body_of(void *context, const FlowCallee *callee);

static Visit *visit(Tour *tour, Program *program, const Function *function) {
    Visit *own = memory_zeroed(1, sizeof *own);
    own->world = world_new(program, function, (uint16_t)tour->routes.count);
    own->task = world_task(&own->world);
    own->task.world.body = body_of;
    own->tour = tour;
    VEC_PUSH(tour->visits, own);
    return own;
}

static Visit *visit_body(Tour *tour, Program *program, const Function *function) {
    return *table_place(&tour->visited, (uintptr_t)function) = visit(tour, program, function);
}

static const FlowTask *caller_of(void *context, uint32_t index) {
    const Visit *own = context;
    const Callers *callers = own->tour->callers;
    return index < callers->count ? &visit(own->tour, own->world.program, callers->at[index])->task : NULL;
}

static Route route_from(const Function *caller, uint16_t home, uint16_t callee) {
    const Function *body = callee < caller->callee_count ? world_body_of(caller->callees[callee]) : NULL;
    return (Route){home, callee, body ? world_replay_key(body) : 0, body};
}

static const FlowTask *body_of(void *context, const FlowCallee *callee) {
    const Visit *caller = context;
    Tour *tour = caller->tour;
    const Function *function = caller->world.function;
    uint64_t question = hash_mix(callee->home, callee->index);
    if (!table_get(&tour->asked, question)) {
        if (tour->routes.count == MAX_BODIES)
            return NULL;
        table_add(&tour->asked, question);
        Route route = route_from(function, callee->home, callee->index);
        VEC_PUSH(tour->routes, route);
        if (route.body && !table_get(&tour->visited, (uintptr_t)route.body))
            visit_body(tour, caller->world.program, route.body);
    }
    const Function *body = world_body_of(function->callees[callee->index]);
    const Visit *known = body ? table_get(&tour->visited, (uintptr_t)body) : NULL;
    return known ? &known->task : NULL;
}

static void confirm_anew(Worker *worker, Function *function, const Callers *callers) {
    Tour tour = {.callers = callers};
    Confirmation *confirmation = &function->confirmation;
    Visit *own = visit_body(&tour, worker->program, function);
    own->task.world.caller = caller_of;
    Confirmed confirmed = confirm_function(&own->task, &function->latest->result, &worker->arena);
    confirmation->findings = confirmed.findings;
    confirmation->finding_count = confirmed.count;
    confirmation->routes = arena_copy(&worker->arena, tour.routes.at, tour.routes.count * sizeof(Route));
    confirmation->route_count = tour.routes.count;
    for (uint32_t i = 0; i < tour.visits.count; i++) {
        world_free(&tour.visits.at[i]->world);
        free(tour.visits.at[i]);
    }
    free(tour.visits.at);
    free(tour.routes.at);
    table_free(&tour.asked);
    table_free(&tour.visited);
}

static bool recall(Worker *worker, Function *function) {
    Confirmation *confirmation = &function->confirmation;
    const Wire *record = table_get(&worker->program->recalled, confirmation->key);
    if (!record || !record_read_confirmation(*record, confirmation, &worker->arena))
        return false;
    for (uint32_t i = 0; i < confirmation->route_count; i++) {
        Route *stored = &confirmation->routes[i];
        const Function *caller = stored->home <= i ? confirmation_body(function, stored->home) : NULL;
        Route now = caller ? route_from(caller, stored->home, stored->callee) : (Route){0};
        if (!caller || now.key != stored->key)
            return false;
        *stored = now;
    }
    return true;
}

const Function *confirmation_body(const Function *function, uint32_t number) {
    if (!number)
        return function;
    return number <= function->confirmation.route_count ? function->confirmation.routes[number - 1].body
                                                        : NULL;
}

typedef struct Backlog {
    VEC(Function *) functions;
    atomic_uint next;
} Backlog;

static void work(Worker *worker, void *context) {
    Backlog *backlog = context;
    for (uint32_t i; (i = atomic_fetch_add(&backlog->next, 1)) < backlog->functions.count;) {
        Function *function = backlog->functions.at[i];
        Callers callers = callers_of(function);
        function->confirmation.key = world_replay_key(function);
        for (uint32_t k = 0; k < callers.count; k++)
            function->confirmation.key = hash_mix(function->confirmation.key, world_key(callers.at[k]));
        if (!recall(worker, function))
            confirm_anew(worker, function, &callers);
    }
}

void confirmation_run(Program *program) {
    Backlog backlog = {0};
    for (uint32_t i = 0; i < program->functions.count; i++) {
        Function *function = program->functions.at[i];
        const FlowResult *result = &function->latest->result;
        if (!function->is_system && confirm_is_needed(result))
            VEC_PUSH(backlog.functions, function);
        else
            function->confirmation =
                (Confirmation){.findings = result->findings, .finding_count = result->finding_count};
    }
    if (backlog.functions.count)
        workers_run(program, work, &backlog);
    free(backlog.functions.at);
}
