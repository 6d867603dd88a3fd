#include "analysis/program/solve/schedule.h"

#include <stdlib.h>

#include "analysis/program/data/workers.h"
#include "analysis/program/solve/recursion.h"
#include "analysis/program/solve/solution.h"

#define NONE UINT32_MAX

enum {
    PROGRESS_STEP = 64
};

typedef VEC(uint32_t) Indices;

typedef struct {
    Program *program;
    Edges calls, callers;
    uint32_t *component; // of each function
    uint32_t *position;  // of each function in 'members'
    Indices members;     // the functions, component by component
    Indices starts;      // of each component in 'members', and then the end
    uint32_t *waiting;   // for each component: its calls into components that are not done

    pthread_mutex_t lock; // guards 'waiting' and what follows
    pthread_cond_t wake;
    Indices ready;
    uint32_t done, reported; // functions
} Schedule;

static Edges find_calls(const Program *program) {
    uint32_t count = program->functions.count;
    uint32_t *first = memory_zeroed(count + 1, sizeof *first);
    Indices to = {memory_zeroed(count, sizeof(uint32_t)), 0, count};
    for (uint32_t i = 0; i < count; i++) {
        const Function *function = program->functions.at[i];
        for (uint32_t c = 0; c < function->callee_count; c++)
            for (uint32_t b = 0; b < function->callees[c]->body_count; b++)
                if (!function->callees[c]->bodies[b]->unit->is_imported)
                    VEC_PUSH(to, function->callees[c]->bodies[b]->index);
        first[i + 1] = to.count;
    }
    return (Edges){first, to.at};
}

// Tarjan's algorithm, with a stack of its own, since a chain of calls may be of any length.
typedef struct {
    uint32_t *number, *low, *next_edge;
    uint32_t visited;
    Indices path, open;
} Search;

static void enter(const Schedule *schedule, Search *search, uint32_t function) {
    search->number[function] = search->low[function] = ++search->visited;
    search->next_edge[function] = schedule->calls.first[function];
    VEC_PUSH(search->path, function);
    VEC_PUSH(search->open, function);
}

static int compare_indices(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void close_component(Schedule *schedule, Search *search, uint32_t root) {
    uint32_t start = schedule->members.count;
    uint32_t member;
    do {
        member = search->open.at[--search->open.count];
        schedule->component[member] = schedule->starts.count;
        VEC_PUSH(schedule->members, member);
    } while (member != root);
    // In source order, so that an edit elsewhere does not change how the cycle is solved.
    qsort(schedule->members.at + start, schedule->members.count - start, sizeof(uint32_t), compare_indices);
    for (uint32_t i = start; i < schedule->members.count; i++)
        schedule->position[schedule->members.at[i]] = i;
    VEC_PUSH(schedule->starts, start);
}

static void lower(uint32_t *value, uint32_t bound) {
    if (bound < *value)
        *value = bound;
}

static void search_from(Schedule *schedule, Search *search, uint32_t root) {
    enter(schedule, search, root);
    while (search->path.count) {
        uint32_t at = search->path.at[search->path.count - 1];
        if (search->next_edge[at] < schedule->calls.first[at + 1]) {
            uint32_t callee = schedule->calls.to[search->next_edge[at]++];
            if (!search->number[callee])
                enter(schedule, search, callee);
            else if (schedule->component[callee] == NONE)
                lower(&search->low[at], search->number[callee]);
            continue;
        }
        if (--search->path.count)
            lower(&search->low[search->path.at[search->path.count - 1]], search->low[at]);
        if (search->low[at] == search->number[at])
            close_component(schedule, search, at);
    }
}

static void find_components(Schedule *schedule, uint32_t count) {
    uint32_t *numbers = memory_zeroed(count, 3 * sizeof *numbers);
    Search search = {.number = numbers, .low = numbers + count, .next_edge = numbers + 2 * (size_t)count};
    for (uint32_t i = 0; i < count; i++)
        schedule->component[i] = NONE;
    for (uint32_t i = 0; i < count; i++)
        if (!search.number[i])
            search_from(schedule, &search, i);
    VEC_PUSH(schedule->starts, count);
    free(numbers);
    free(search.path.at);
    free(search.open.at);
}

static void find_ready(Schedule *schedule, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t e = schedule->calls.first[i]; e < schedule->calls.first[i + 1]; e++)
            if (schedule->component[schedule->calls.to[e]] != schedule->component[i])
                schedule->waiting[schedule->component[i]]++;
    for (uint32_t component = schedule->starts.count - 1; component--;)
        if (!schedule->waiting[component])
            VEC_PUSH(schedule->ready, component);
}

static void solve_component(Worker *worker, const Schedule *schedule, uint32_t component) {
    uint32_t start = schedule->starts.at[component], count = schedule->starts.at[component + 1] - start;
    Function **members = memory_zeroed(count, sizeof *members);
    Edges inner = {memory_zeroed(count + 1, sizeof(uint32_t)), NULL};
    Indices to = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t member = schedule->members.at[start + i];
        members[i] = schedule->program->functions.at[member];
        for (uint32_t e = schedule->calls.first[member]; e < schedule->calls.first[member + 1]; e++)
            if (schedule->component[schedule->calls.to[e]] == component)
                VEC_PUSH(to, schedule->position[schedule->calls.to[e]] - start);
        inner.first[i + 1] = to.count;
    }
    inner.to = to.at;
    if (to.count) {
        recursion_solve(worker, members, count, &inner);
    } else {
        solution_update(worker, members[0]);
        members[0]->summary = members[0]->latest;
    }
    edges_free(&inner);
    free(members);
}

static void finish_component(Schedule *schedule, uint32_t component) {
    for (uint32_t i = schedule->starts.at[component]; i < schedule->starts.at[component + 1]; i++) {
        uint32_t member = schedule->members.at[i];
        schedule->done++;
        for (uint32_t e = schedule->callers.first[member]; e < schedule->callers.first[member + 1]; e++) {
            uint32_t caller = schedule->component[schedule->callers.to[e]];
            if (caller != component && --schedule->waiting[caller] == 0)
                VEC_PUSH(schedule->ready, caller);
        }
    }
    bool is_last = schedule->done == schedule->members.count;
    if (schedule->ready.count > 1 || is_last)
        pthread_cond_broadcast(&schedule->wake);
    const ProgramOptions *options = &schedule->program->options;
    if (options->progress && (is_last || schedule->done >= schedule->reported + PROGRESS_STEP)) {
        schedule->reported = schedule->done;
        options->progress(options->context, schedule->done, schedule->members.count);
    }
}

static void work(Worker *worker, void *context) {
    Schedule *schedule = context;
    pthread_mutex_lock(&schedule->lock);
    while (schedule->done < schedule->members.count) {
        if (!schedule->ready.count) {
            pthread_cond_wait(&schedule->wake, &schedule->lock);
            continue;
        }
        uint32_t component = schedule->ready.at[--schedule->ready.count];
        pthread_mutex_unlock(&schedule->lock);
        solve_component(worker, schedule, component);
        pthread_mutex_lock(&schedule->lock);
        finish_component(schedule, component);
    }
    pthread_mutex_unlock(&schedule->lock);
}

void schedule_solve(Program *program) {
    uint32_t count = program->functions.count;
    if (!count)
        return;
    Schedule schedule = {.program = program,
                         .calls = find_calls(program),
                         .component = memory_zeroed(count, sizeof(uint32_t)),
                         .position = memory_zeroed(count, sizeof(uint32_t)),
                         .waiting = memory_zeroed(count, sizeof(uint32_t))};
    schedule.callers = edges_reversed(&schedule.calls, count);
    find_components(&schedule, count);
    find_ready(&schedule, count);
    pthread_mutex_init(&schedule.lock, NULL);
    pthread_cond_init(&schedule.wake, NULL);
    workers_run(program, work, &schedule);
    pthread_cond_destroy(&schedule.wake);
    pthread_mutex_destroy(&schedule.lock);
    edges_free(&schedule.calls);
    edges_free(&schedule.callers);
    free(schedule.component);
    free(schedule.position);
    free(schedule.waiting);
    free(schedule.members.at);
    free(schedule.starts.at);
    free(schedule.ready.at);
}
