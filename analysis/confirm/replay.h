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
//     verdict    words the assumptions and weighs them; 'notes' tells the path
#pragma once
#include "analysis/base/hash.h"
#include "analysis/base/queue.h"
#include "analysis/base/table.h"
#include "analysis/flow/call.h"

enum {
    CALLEE_REGISTERS = 512, // of all the frames that are open
    MAX_WAYPOINTS = FLOW_LEADS + 3
};

typedef struct Body {
    const FlowTask *task;
    Graph graph;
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
    uint64_t id;                // the same for each run of one chain of calls
    FlowPlace place;            // in the function that is checked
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

typedef enum AssumptionKind {
    ASSUMES_NOTHING,
    ASSUMES_UNSEEN_BRANCH,
    ASSUMES_NULL,
    ASSUMES_CHANGED_ANSWER,
    ASSUMES_STALE_LINK,
    ASSUMES_TWO_VARIANTS,
    ASSUMES_OVERFLOW,
    ASSUMES_WRONG_MODE,
    ASSUMES_ARGUMENT,
    ASSUMES_REFUSED_LOCK,
    ASSUMES_TARGET,
    ASSUMES_LOST_SIGHT,
    ASSUMES_A_PATH,
    ASSUMPTION_KINDS
} AssumptionKind;

// Where a path made each kind of assumption, or NULL.
typedef struct Assumptions {
    const Turn *made[ASSUMPTION_KINDS];
} Assumptions;

typedef struct Lap {
    const struct Lap *before;
    const Activation *at;
    uint32_t head, count;
    bool is_optional; // the path could have left the loop
} Lap;

// One path, as far as it has got.
typedef struct Run {
    State *state;
    const Activation *at;
    uint32_t block, position;
    const Turn *turns;
    const Lap *laps;
    const struct Answer *answers;
    const Turn *assumed; // the first turn that makes an assumption of its own
    AssumptionKind assumption;
    const Turn *deviation; // of a rival: where it first left the faulty path
    uint32_t own_turns;
    uint32_t quantity;    // the Sym.source of the last number that a callee worked out and returned, or 0
    uint8_t waypoint;     // the next
    uint8_t passed_leads; // a bit for the depth of each open frame that has passed its lead
    bool is_arriving, closes_lap;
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
    Solver solver;
    StatePool pool;
    Bodies *bodies;
    Activation root;
    State *entry;
    Goal goal;
    const Run *running;
    Callsite site;

    Table relevant; // key -> the round in which it was learnt
    Table loaded;   // instruction -> the key of the place that it last read
    uint32_t round;
    bool has_changed_answers;
    uint32_t sources; // how many values have been given a Sym.source of their own
    uint64_t *live;
    States forks;
} Replay;

typedef struct Hit {
    Draft draft;
    Run run; // without its state
    bool is_loose;
} Hit;

typedef enum Progress {
    SEARCH_GOES_ON,
    SEARCH_FOUND,
    SEARCH_EXHAUSTED, // there is no such path
    SEARCH_UNDECIDED,
} Progress;

// Runs are tried in this order.
typedef enum Urgency {
    URGENCY_FIRST,    // no other has come here with its suspects in the same state
    URGENCY_NOVEL,    // one of its facts is new here
    URGENCY_LATE_LAP, // and it has been round the loop more than once
    URGENCY_ASSUMING, // and it can at best give a possible finding
    URGENCY_MIXED,    // only the combination of its facts is new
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

static inline const Activation *activation_of(const Frame *frame) {
    return (const Activation *)frame;
}

static inline const IrInstr *turn_instr(const Turn *turn) {
    return frame_instr(&turn->at->frame, turn->instr);
}

// goal.c
void goal_start(Replay *replay, const FlowFinding *candidate, const FlowResult *siblings);
bool goal_add_lead(Goal *goal, Lead lead); // returns whether it is a new call to enter
bool goal_is_suspect(const Goal *goal, const Sym *sym);
const uint32_t *goal_distances_to_return(const Graph *graph, Arena *arena);
const uint32_t *goal_distances_to_leads(Replay *replay, const Body *body);
void goal_pass(const Goal *goal, Run *run, uint32_t instr);
// How promising it is for a run to be at the start of its block: lower is better.
uint64_t goal_distance(const Goal *goal, const Run *run);
uint32_t goal_remoteness(const Goal *goal, const Run *run); // in blocks of the function itself; fits 16 bits
bool goal_is_out_of_reach(const Goal *goal, const Run *run);
// Looks through what the solver has reported since the last call.
bool goal_take_hit(Replay *replay, Hit *hit);

// search.c
Search search_start(Replay *replay, const struct Rival *rival, uint32_t steps);
Progress search_next(Search *search); // may be called again after SEARCH_FOUND
void search_push(Search *search, Run run);
void search_drop(Search *search, const Run *run);
// Paths meet here. Returns URGENCIES if one that came before stands for this one.
Urgency search_rank(Search *search, const Run *run);
void search_put_off(Search *search, Run run, Urgency urgency);
void search_free(Search *search);

// path.c. Takes the run over.
void path_advance(Search *search, Run run);

// frames.c
const Body *frames_body(Bodies *bodies, const FlowTask *task);
bool frames_dominates(const Body *body, uint32_t block, uint32_t other);
void frames_resume(Replay *replay, const Activation *at);
void frames_collect(Replay *replay, const Run *run);
bool frames_have_room(const Replay *replay, const FlowTask *callee);
Activation *frames_enter(Replay *replay, State *state, const Call *call, const FlowTask *callee,
                         const char *subject);
// The solver stands at an IR_RETURN. Leaves the run after the call.
Returned frames_leave(Replay *replay, Run *run);
bool frames_contain(const Frame *outer, const Frame *inner);

// entering.c
Descend entering_descend;
// Makes a lead of each call that did its part of a hit on a summary's word. Returns whether any is new.
bool entering_add_leads(Replay *replay, const Hit *hit);

// relevance.c
void relevance_learn(Replay *replay, const Activation *at, uint32_t instr); // all that the instruction reads
// The solver is about to run this instruction.
void relevance_follow(Replay *replay, const Run *run, const IrInstr *instr);
void relevance_enter(Replay *replay, const Activation *entered);
bool relevance_add(Replay *replay, uint64_t key); // returns whether it is new
bool relevance_has(const Replay *replay, uint64_t key);
void relevance_sign(Replay *replay, const Run *run, Signature *signature);

// answers.c
uint32_t answers_source(Replay *replay, State *state, Value value);
bool answers_depend_on_environment(const Contract *contract);
Value answers_place(Replay *replay, State *state, const IrInstr *access);
void answers_note_access(Replay *replay, Run *run, const IrInstr *access, Value place);
// After answers_note_access. Returns whether the load reads a dead pointer as another member of its union.
bool answers_changes_variant(Replay *replay, State *state, const IrInstr *load, Value place);
void answers_note_stores(Replay *replay, Run *run); // of the call that has just been made
uint32_t answers_ask(Replay *replay, State *state, const IrInstr *call); // before the call
void answers_note_result(Replay *replay, State *state, const IrInstr *call, uint32_t question);
// What a condition is really about: x for x == 0.
Value answers_tested(const State *state, Value condition);
bool answers_is_from_environment(const State *state, Value value);
bool answers_is_given(const Replay *replay, const State *state, Value condition);
// The run has just taken this way. Returns whether that goes against an earlier answer.
bool answers_note_test(Replay *replay, Run *run, Value tested);
uint64_t answers_signature(const Replay *replay, const Run *run);

// overflow.c
void overflow_note_return(Replay *replay, Run *run); // the run has just left a callee
// The run has just taken a way on this condition. Returns whether only a number at its type's limit does so.
bool overflow_is_needed(Replay *replay, const Run *run, Value condition);

// rival.c
const Turn *rival_find(Replay *replay, const Hit *hit); // where the faulty path parts from it, or NULL
// Whether the search for a rival goes on with a run that has just made this turn.
bool rival_allows(Search *search, Run *run, const Turn *turn);
void rival_reach_end(Search *search, const Run *run);

// verdict.c
Assumptions verdict_assumptions(Replay *replay, const Hit *hit);
// The assumption that keeps a finding from being confirmed, or ASSUMES_NOTHING.
AssumptionKind verdict_weigh(const Assumptions *assumptions);
const char *verdict_words(Arena *arena, AssumptionKind kind, const Turn *turn, const char *subject);
const char *verdict_helper(const Hit *hit, const Assumptions *assumptions); // as in FlowFinding

// notes.c
FlowFinding notes_tell(const Replay *replay, const Hit *hit, Arena *arena);
void notes_assume(FlowFinding *finding, AssumptionKind kind, const Turn *turn, Arena *arena);
