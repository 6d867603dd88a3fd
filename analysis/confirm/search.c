// The order in which paths are tried.
//
// Where paths meet, one stands for all that agree with it on what is relevant. Little is at first, so a round
// costs about one walk over the function. Each branch that a path could not take makes what it tests
// relevant. A round that finds no path and learns nothing has shown that there is none.
//
// Within a round, a path that brings a new single fact to a meeting point goes before one that only combines
// old facts anew (iterated width: Lipovetzky and Geffner, ECAI 2012). Independent flags then add up where
// they would multiply. The search ends with its budget of steps, or after MAX_ROUNDS.
#include "analysis/confirm/search.h"

#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/confirm/frames.h"
#include "analysis/confirm/goal.h"
#include "analysis/confirm/path.h"
#include "analysis/confirm/relevance.h"

enum {
    URGENCY_SHIFT = 24,
};

void search_drop(Search *search, const Run *run) {
    state_drop(&search->replay->pool, run->state);
}

void search_put_off(Search *search, Run run, Urgency urgency) {
    uint32_t remoteness = search->rival ? 0 : goal_remoteness(&search->replay->goal, &run);
    queue_push(&search->waiting, (uint32_t)urgency << URGENCY_SHIFT | remoteness, ~search->runs.count);
    VEC_PUSH(search->runs, run);
}

static bool is_assuming(const Search *search, const Run *run) {
    return run->assumed && !search->rival;
}

void search_push(Search *search, Run run) {
    Urgency urgency = URGENCY_FIRST;
    if (search->rival)
        urgency = run.is_straying ? URGENCY_NOVEL : urgency;
    else if (run.assumed && run.assumed == run.turns)
        urgency = URGENCY_ASSUMING;
    run.is_straying = false;
    search_put_off(search, run, urgency);
}

static Run take_next(Search *search) {
    uint32_t priority;
    return search->runs.at[~queue_pop(&search->waiting, &priority)];
}

static void drop_all(Search *search) {
    for (uint32_t i = 0; i < search->waiting.count; i++)
        search_drop(search, &search->runs.at[~(uint32_t)search->waiting.at[i]]);
    search->runs.count = search->waiting.count = 0;
}

static void start_round(Search *search) {
    Replay *replay = search->replay;
    Domain *domain = replay->domain;
    drop_all(search);
    table_free(&search->visited);
    search->rounds++;
    search->known = replay->relevant.count;
    search->has_merged = search->has_cut = search->is_stale = false;
    replay->round++;
    search_push(
        search,
        (Run){.state = domain_clone(domain, replay->entry), .at = &replay->root, .is_arriving = true});
}

Search search_start(Replay *replay, const struct Rival *rival, uint32_t steps) {
    Search search = {.replay = replay, .rival = rival, .start = replay->domain->steps, .budget = steps};
    frames_resume(replay, &replay->root);
    start_round(&search);
    return search;
}

Urgency search_rank(Search *search, const Run *run) {
    Signature *signature = &search->signature;
    relevance_sign(search->replay, run, signature);
    uint64_t point =
        hash_mix(hash_mix(hash_mix(run->at->id, run->block), run->position), signature->suspects);
    point = hash_mix(point, search->rival ? 2 * run->own_turns + (run->deviation != NULL)
                                          : is_assuming(search, run));
    uint64_t whole = 1;
    for (uint32_t i = 0; i < signature->facts.count; i++)
        whole += signature->facts.at[i];
    if (!table_add(&search->visited, hash_mix(~point, whole))) {
        search->has_merged = true;
        return URGENCIES;
    }
    bool is_first = table_add(&search->visited, point);
    bool is_novel = is_first || table_add(&search->visited, hash_mix(point, signature->facts.count));
    for (uint32_t i = 0; i < signature->facts.count; i++)
        is_novel |= table_add(&search->visited, hash_mix(point, signature->facts.at[i]));
    if (!is_novel)
        return URGENCY_MIXED;
    if (is_assuming(search, run))
        return URGENCY_ASSUMING;
    if (is_first)
        return URGENCY_FIRST;
    return run->iterations && run->iterations->count > 1 ? URGENCY_LATE_ITERATION : URGENCY_NOVEL;
}

static bool has_learnt(const Search *search) {
    return search->has_merged && search->known != search->replay->relevant.count;
}

// Returns URGENCIES at the end of a round. What it has learnt is worth more than the least urgent runs.
static Urgency next_urgency(const Search *search) {
    if (!search->waiting.count || search->is_stale)
        return URGENCIES;
    Urgency urgency = (Urgency)(queue_lowest(&search->waiting) >> URGENCY_SHIFT);
    return urgency == URGENCY_MIXED && has_learnt(search) && search->rounds < MAX_ROUNDS ? URGENCIES
                                                                                         : urgency;
}

static Progress end_round(Search *search) {
    if (!has_learnt(search) && !search->is_stale)
        return search->has_cut ? SEARCH_UNDECIDED : SEARCH_EXHAUSTED;
    if (search->rounds == MAX_ROUNDS)
        return SEARCH_UNDECIDED;
    frames_resume(search->replay, &search->replay->root);
    start_round(search);
    return SEARCH_GOES_ON;
}

static void advance(Search *search, Run run) {
    Domain *domain = search->replay->domain;
    uint32_t before = domain->steps;
    path_advance(search, run);
    domain_discount(domain, &run.at->body->cfg.nodes[run.block], before);
}

Progress search_next(Search *search) {
    search->has_hit = false;
    Progress progress = SEARCH_GOES_ON;
    while (progress == SEARCH_GOES_ON) {
        Urgency urgency = next_urgency(search);
        uint32_t spent = search->replay->domain->steps - search->start;
        bool is_hopeless = urgency == URGENCY_MIXED && spent > search->budget / MIXED_SHARE;
        if (spent > search->budget || is_hopeless)
            return SEARCH_UNDECIDED;
        if (urgency == URGENCIES)
            progress = end_round(search);
        else
            advance(search, take_next(search));
        progress = search->has_hit ? SEARCH_FOUND : progress;
    }
    return progress;
}

void search_free(Search *search) {
    drop_all(search);
    free(search->runs.at);
    free(search->waiting.at);
    free(search->ways.at);
    free(search->signature.facts.at);
    table_free(&search->visited);
}
