// The order in which paths are tried.
//
// Where paths meet, one stands for all that agree with it on what is relevant. Little is at first, so a round
// costs about one walk over the function. Each branch that a path could not take makes what it tests
// relevant. A round that finds no path and learns nothing has shown that there is none.
#include <stdlib.h>

#include "analysis/confirm/replay.h"

enum {
    MAX_ROUNDS = 10
};

void search_drop(Search *search, const Run *run) {
    state_drop(&search->replay->pool, run->state);
}

void search_push(Search *search, Run run) {
    Runs *runs =
        (run.changed_answer || run.refused_lock) && !search->rival ? &search->deferred : &search->stack;
    VEC_PUSH(*runs, run);
}

static void drop_all(Search *search, Runs *runs) {
    while (runs->count)
        search_drop(search, &runs->at[--runs->count]);
}

static void start_round(Search *search) {
    Replay *replay = search->replay;
    Solver *solver = &replay->solver;
    drop_all(search, &search->stack);
    drop_all(search, &search->deferred);
    table_free(&search->visited);
    search->rounds++;
    search->known = replay->relevant.count;
    search->has_merged = search->has_cut = search->is_stale = false;
    replay->round++;
    search_push(
        search,
        (Run){.state = solver_clone(solver, replay->entry), .at = &replay->root, .is_arriving = true});
}

Search search_start(Replay *replay, const struct Rival *rival, uint32_t steps) {
    Search search = {.replay = replay, .rival = rival, .limit = replay->solver.steps + steps};
    frames_resume(replay, &replay->root);
    start_round(&search);
    return search;
}

bool search_is_new(Search *search, const Run *run) {
    uint64_t key = hash_mix(hash_mix(run->at->id, run->block), run->position);
    key = hash_mix(key, relevance_signature(search->replay, run));
    if (search->rival)
        key = hash_mix(key, 2 * run->own_turns + (run->deviation != NULL));
    // Paths that assume nothing are tried first, so whichever came here before is at least as good.
    bool is_new = table_add(&search->visited, key);
    search->has_merged |= !is_new;
    return is_new;
}

static Progress end_round(Search *search) {
    bool is_complete = !search->has_merged || search->known == search->replay->relevant.count;
    if (is_complete && !search->is_stale)
        return search->has_cut ? SEARCH_UNDECIDED : SEARCH_EXHAUSTED;
    if (search->rounds == MAX_ROUNDS)
        return SEARCH_UNDECIDED;
    frames_resume(search->replay, &search->replay->root);
    start_round(search);
    return SEARCH_GOES_ON;
}

Progress search_next(Search *search) {
    search->has_hit = false;
    Progress progress = SEARCH_GOES_ON;
    while (progress == SEARCH_GOES_ON) {
        Runs *runs = search->stack.count ? &search->stack : &search->deferred;
        if (search->replay->solver.steps > search->limit)
            return SEARCH_UNDECIDED;
        if (!runs->count || search->is_stale)
            progress = end_round(search);
        else
            path_advance(search, runs->at[--runs->count]);
        progress = search->has_hit ? SEARCH_FOUND : progress;
    }
    return progress;
}

void search_free(Search *search) {
    drop_all(search, &search->stack);
    drop_all(search, &search->deferred);
    free(search->stack.at);
    free(search->deferred.at);
    table_free(&search->visited);
}
