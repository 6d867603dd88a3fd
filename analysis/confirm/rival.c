// A rival is a path that makes the same turns in the function as the faulty one, and meets the same
// environment, but is harmless because a callee went another way. The function cannot tell the two apart. Its
// author may well know that the callee goes the harmless way, so the finding is no more than possible.
#include "analysis/confirm/rival.h"

#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/confirm/search.h"

typedef struct Rival {
    VEC(uint32_t) own_ways; // the last first
    Table turns;            // of callees: their place -> Taken
    uint32_t spared;        // 1 + a call of the function in which no turn may differ, or 0
} Rival;

typedef struct Taken {
    const Turn *last;
    bool went_both_ways;
} Taken;

static uint64_t key_of(const Turn *turn) {
    return hash_mix(turn->at->id, turn->instr);
}

static uint32_t own_instr(const Turn *turn) {
    return turn->at->frame.caller ? turn->at->frame.place.instr : turn->instr;
}

static bool may_differ(const Rival *rival, const Turn *turn) {
    return turn->kind == TURN_UNSEEN && own_instr(turn) + 1 != rival->spared;
}

static bool is_failure(const Turn *returned, const Turn *other) {
    return returned->way == RETURNED_FAILURE ||
           (returned->way == RETURNED_ZERO && other->way == RETURNED_ONE);
}

// Whether an author could count on a call to return as it does here, and not as on the faulty path.
static bool can_be_counted_on(const Run *run, const Turn *returned, const Turn *faulty) {
    const Frame *frame = &returned->at->frame;
    if (frame->depth > 1)
        return true;
    // Nobody counts on a call to fail, unless on how it fails.
    if (is_failure(returned, faulty))
        return is_failure(faulty, returned) && (!run->deviation || run->deviation == faulty->before);
    // Whoever keeps the result is ready for a failure.
    return !is_failure(faulty, returned) || bit_test(frame->caller->cfg->unread, frame->call);
}

void rival_reach_end(Search *search, const Run *run) {
    if (!run->deviation || run->own_turns != search->rival->own_ways.count)
        return;
    search->has_hit = true;
    search->hit.run = *run;
}

bool rival_allows(Search *search, Run *run, const Turn *turn) {
    const Rival *rival = search->rival;
    if (turn->kind == TURN_OWN) {
        rival_reach_end(search, run);
        uint32_t left = rival->own_ways.count - run->own_turns++;
        return left && rival->own_ways.at[left - 1] == turn->way;
    }
    const Taken *taken = table_get(&rival->turns, key_of(turn));
    run->is_straying = taken && turn->kind != TURN_RETURN && turn->way != taken->last->way;
    if (!taken || turn->kind == TURN_ASIDE || turn->kind == TURN_GUESS)
        return true;
    if (turn->kind == TURN_RETURN)
        return can_be_counted_on(run, turn, taken->last);
    if (turn->way == taken->last->way && !taken->went_both_ways)
        return true;
    // Nor on a pointer to be NULL that the callee is ready to use.
    if (!may_differ(rival, turn) || turn->takes_null)
        return taken->went_both_ways;
    run->deviation = run->deviation ? run->deviation : taken->last;
    return true;
}

// To hand a callee what is dead is a mistake, whatever it then does with it.
static uint32_t call_given_the_dead(const Hit *hit) {
    const Event *offence = hit->raised.offence;
    const Event *died = hit->raised.changed;
    FlowPlace place = offence->frame->caller ? offence->frame->place : offence->place;
    bool is_given = died && died->kind == EVENT_KILLED && died->place.instr != place.instr;
    bool is_argument = !offence->frame->caller || replay_activation(offence->frame)->is_about_argument;
    return is_given && is_argument ? place.instr + 1 : 0;
}

const Turn *rival_find(Replay *replay, const Hit *hit) {
    Rival rival = {.spared = call_given_the_dead(hit)};
    bool has_unseen = false;
    for (const Turn *turn = hit->run.turns; turn; turn = turn->before) {
        if (turn->kind == TURN_OWN) {
            VEC_PUSH(rival.own_ways, turn->way);
        } else if (turn->kind != TURN_GUESS) {
            void **place = table_place(&rival.turns, key_of(turn));
            Taken *taken =
                *place ? *place : arena_copy(replay->domain->arena, &(Taken){turn, false}, sizeof *taken);
            taken->went_both_ways |= taken->last->way != turn->way;
            *place = taken;
            has_unseen |= may_differ(&rival, turn);
        }
    }
    const Turn *parting = NULL;
    if (has_unseen) {
        Search search = search_start(replay, &rival, RIVAL_STEPS);
        Progress progress = search_next(&search);
        parting = progress == SEARCH_FOUND ? search.hit.run.deviation : NULL;
        search_free(&search);
    }
    free(rival.own_ways.at);
    table_free(&rival.turns);
    return parting;
}
