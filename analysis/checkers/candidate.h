// A candidate: a mistake that a checker has seen, as data. Confirmation seeks a path to it, and diagnostics
// puts it into words.
#pragma once
#include "analysis/base/rule.h"
#include "analysis/domain/context/precision.h"

typedef struct Checking Checking;

// What becomes of a candidate for which no path is found.
typedef enum FlowStanding {
    FLOW_CERTAIN,   // it needs none: it is about a declaration, or is a doubt
    FLOW_LIKELY,    // it holds for all the paths of some state, so it stays possible unless it is refuted
    FLOW_SUSPECTED, // it rests on something inexact, and is dropped
} FlowStanding;

enum {
    FLOW_LEADS = 2
};

// What the solver tells confirmation about a candidate.
typedef struct FlowClues {
    FlowStanding standing;
    Witness leads[FLOW_LEADS]; // where the resource is acquired, and where it is killed or changes state
    bool is_never_released;    // a leak: no path at all releases the resource or lets it escape
    // A lock or a reference that the caller can reach: bit 'instr % 64' of each exit that must not hold it,
    // and a bit for each sign of the result there.
    uint64_t held_exits;
    uint8_t held_signs;
    uint32_t released_variable; // a leak that only omission.h believes in: 1 + the variable's register
} FlowClues;

typedef struct Candidate {
    // The checker gives these. Which names, terms and events a problem has is said where it is listed.
    Rule rule;
    int problem;          // of the rule's own enum, if it has one
    const Clause *unmet;  // or else the precondition that the call does not meet, which then has the words
    const char *names[3]; // as the user wrote them
    const Term *actual, *needed;
    Atom dimension;              // of the state that it is about, or NULL
    const Event *born, *changed; // what a path to it must have: the acquisition, and the kill or transition
    const Event *related;
    const Event *trace; // the way here
    FlowPlace later;    // a second place that belongs to it
    const void *detail; // what only the rule's own text reads. It lives in the arena
    bool is_suspicion;  // it holds on some of the state's paths, if any, and only a replay can word it

    // candidate_raise sets these, from the cursor.
    Rule filed_under; // a callback that does not fit breaks the type's contract, whichever rule shows it
    const char *callback, *callback_type;
    FlowPlace place;
    const char *subject;
    uint16_t callee, clause; // as in a Witness
    const Event *offence;
    FlowClues clues;
} Candidate;

// Files it at the cursor. Returns NULL for a repeat, and else the entry, which lasts until the next is filed.
Candidate *candidate_raise(Checking *checking, Candidate candidate);
// The same, where the loss happened.
void candidate_raise_at_loss(Checking *checking, Candidate candidate, const PrecisionLoss *loss);
// The same, with the history of the resource that it is about.
void candidate_raise_about(Checking *checking, Candidate candidate, const State *state, SymId id);
// A symbol that is killed on some paths only gives a doubt, and a suspicion for confirmation to settle.
void candidate_suspect_killed(Checking *checking, Rule rule, const Sym *sym);
// The one that was filed last, or NULL.
const Candidate *candidate_last(const Checking *checking);
