// What the parts of confirmation share while a path to one candidate is sought.
//
//     goal       what counts as reaching the candidate, and which way leads there
//     search     the order in which paths are tried
//     path       runs one path up to its next fork
//     frames     enters and leaves callees; 'entering' decides which
//     relevance  what two paths must have in common for one to stand for the other
//     answers    notices a question that gets two different answers
//     overflow   notices a way that only a number at the limit of its type takes
//     rival      looks for a harmless path that the function could not tell from the faulty one
//     belief     takes a release on another path as evidence of ownership
//     loan        notices a local that is stored only for a call to use
//     callers    learns what a static function is given
//     verdict     lists the assumptions of a path and weighs them
#pragma once
#include "analysis/base/queue.h"
#include "analysis/base/table.h"
#include "analysis/diagnostics/assumption.h"
#include "analysis/engine/solve.h"

enum {
    MAX_WAYPOINTS = FLOW_LEADS + 3
};

typedef struct Body {
    const FlowTask *task;
    Cfg cfg;
    const uint32_t *to_return;  // by block, as in Waypoint
    const uint32_t *dominators; // by block: the nearest other block that every path to it passes
} Body;

typedef struct Bodies {
    Table by_number;
    Arena arena;
} Bodies;

typedef struct Activation {
    Frame frame;
    const Body *body;
    uint64_t id; // the same for each run of one chain of calls

    uint32_t block, position;   // of the call
    const uint64_t *outer_live; // the registers that the callers still need
    const uint32_t *to_lead;    // by block, as in Waypoint
    bool is_about_result;       // the function itself gets the suspect as a result
    bool is_about_argument;     // the function itself passed the suspect, and not only what holds it
} Activation;

typedef enum TurnKind {
    TURN_OWN,    // a branch of the function that is checked
    TURN_GIVEN,  // the environment or the function's caller decides it, so every way does happen
    TURN_UNSEEN, // a callee decides it, on data that an invariant may settle
    TURN_ASIDE,  // an outcome of a summary that does not concern the candidate
    TURN_GUESS,  // a call through a pointer, taken to go where those of other objects go
    TURN_RETURN, // 'way' is a Returned
} TurnKind;

typedef enum Returned {
    RETURNED_OTHER,
    RETURNED_FAILURE, // NULL, or less than zero
    RETURNED_ZERO,
    RETURNED_ONE,
} Returned;

// A point at which a path went one way of several.
typedef struct Turn {
    const struct Turn *before;
    const Activation *at;
    const FlowCallee *callee; // if it is a call
    uint32_t instr, way;
    uint8_t kind;
    bool takes_null; // it is the way on which a pointer is NULL
} Turn;

// Where a path made each kind of assumption, or NULL.
typedef struct Assumptions {
    const Turn *made[ASSUMPTION_KINDS];
} Assumptions;

typedef struct Iteration {
    const struct Iteration *before;
    const Activation *at;
    uint32_t head, count;
    bool is_optional; // the path could have left the loop
} Iteration;

// One path, as far as it has got.
typedef struct Run {
    State *state;
    const Activation *at;
    uint32_t block, position;
    const Turn *turns;
    const Iteration *iterations;
    const struct Answer *answers;
    const Turn *assumed; // the first turn that makes an assumption of its own
    AssumptionKind assumption;
    const Turn *deviation; // of a rival: where it first left the faulty path
    uint32_t own_turns;
    uint32_t quantity;    // the Sym.source of the last number that a callee worked out and returned, or 0
    uint8_t waypoint;     // the next
    uint8_t passed_leads; // a bit for the depth of each open frame that has passed its lead
    bool is_arriving, closes_iteration;
    bool is_straying; // a rival's last turn is not the faulty path's, which is tried first
} Run;

typedef VEC(Run) Runs;

// A call whose callee does what the candidate is about.
typedef struct Lead {
    uint16_t body;
    Witness witness;
} Lead;

typedef struct Waypoint {
    uint32_t instr;            // or UINT32_MAX for any return
    const uint32_t *distances; // by block; UINT32_MAX where it cannot be reached
} Waypoint;

typedef struct Goal {
    const FlowFinding *candidate;
    const FlowResult *siblings; // all the function's candidates
    Atom dimension;             // of the state that it is about, or NULL
    VEC(Lead) leads;
    Table to_leads; // a body and the number of leads -> distances
    Waypoint waypoints[MAX_WAYPOINTS];
    uint32_t waypoint_count, target; // 'target' is the waypoint at the candidate's own place
} Goal;

// What the solver has just been asked to call.
typedef struct Callsite {
    const FlowCallee *callee;
    const Activation *entered;
    bool is_guessed;
    bool is_wanted; // its body matters, whether or not it could be entered
} Callsite;

typedef struct Replay {
    Executor *exec;
    Domain *domain;     // the executor's
    Checking *checking; // likewise
    StatePool pool;
    Bodies *bodies;
    Activation root;
    State *entry;
    Goal goal;
    const Run *running;
    Callsite site;
    const uint32_t *release_ahead; // by block, from its end. NULL unless the leak is only believed in

    Table relevant; // key -> the round in which it was learnt
    Table loaded;   // instruction -> the key of the place that it last read
    uint32_t round;
    bool has_changed_answers;
    uint32_t sources; // how many values have been given a Sym.source of their own
    uint64_t *live;
    States forks;
} Replay;

typedef struct Hit {
    Candidate raised;
    Run run; // without its state
    bool is_weak;
    bool is_lent;            // under a belief: a call would have taken the value
    uint32_t missed_release; // under a belief: the instruction
} Hit;

typedef enum Progress {
    SEARCH_GOES_ON,
    SEARCH_FOUND,
    SEARCH_EXHAUSTED, // there is no such path
    SEARCH_UNDECIDED,
} Progress;

// Runs are tried in this order.
typedef enum Urgency {
    URGENCY_FIRST,          // no other has come here with its suspects in the same state
    URGENCY_NOVEL,          // one of its facts is new here
    URGENCY_LATE_ITERATION, // and it has been round the loop more than once
    URGENCY_ASSUMING,       // and it can at best give a possible finding
    URGENCY_MIXED,          // only the combination of its facts is new
    URGENCIES
} Urgency;

// What a run is compared by where paths meet.
typedef struct Signature {
    uint64_t suspects;
    VEC(uint64_t) facts;
} Signature;

typedef struct Search {
    Replay *replay;
    const struct Rival *rival; // if it looks for one
    uint32_t start, budget;    // in the solver's steps
    Runs runs;                 // that have waited in this round
    Queue waiting;             // of those; the later goes first among equals
    Runs ways;                 // from one branch
    Signature signature;
    Table visited;
    uint32_t rounds, known; // 'known' is how much was relevant when the round began
    bool has_merged, has_cut, is_stale;
    bool has_hit;
    Hit hit;
} Search;

static inline const Activation *replay_activation(const Frame *frame) {
    return (const Activation *)frame;
}

static inline const IrInstr *replay_turn_instr(const Turn *turn) {
    return frame_instr(&turn->at->frame, turn->instr);
}
