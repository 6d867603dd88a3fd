// Findings and the events that they are told from.
#pragma once
#include "analysis/flow/solver.h"

#define STORY_FORMAT(position) __attribute__((format(printf, position, position + 1)))

// An event at the place where the solver stands.
Event *story_event(Solver *solver, const State *state, EventKind kind);
void story_branch(Solver *solver, State *state, uint32_t edge, bool is_pointer);
void story_result(Solver *solver, State *state, const char *callee, Value result);
void story_alias(Solver *solver, State *state, const char *variable);
const Event *story_common(const Event *a, const Event *b);

// What the function itself called, where the event may lie deeper.
const FlowCallee *story_callee(const Event *event);

Witness story_witness(const Event *event); // in the event's own frame

// The expression at hand, in the user's words.
const char *story_subject(const Solver *solver);
const char *story_term(const Solver *solver, const Term *term);
const char *story_verb(const Event *died); // "freed", "closed", "reallocated" or "released"

// Starts a finding where the solver stands. Returns NULL, which the functions below accept, for a repeat.
STORY_FORMAT(3) Draft *story_report(Solver *solver, Rule rule, const char *format, ...);
// Proposes a finding that holds on some of the state's paths, if any. Only a replay words it.
void story_suspect(Solver *solver, Rule rule, const Event *born, const Event *changed);
STORY_FORMAT(4) void story_note(Solver *solver, Draft *draft, FlowPlace place, const char *format, ...);
// Names the events that a path to the finding must have. Either may be NULL.
void story_lead(Draft *draft, const Event *born, const Event *changed);
void story_tell_event(Solver *solver, Draft *draft, const Event *event);
// The last few branches that led from 'since', which may be NULL, to 'trace'.
void story_tell_path(Solver *solver, Draft *draft, const Event *trace, const Event *since);
// Where a resource came from and how it ended.
void story_tell_life(Solver *solver, Draft *draft, const State *state, SymId id);

// The benefit of the doubt is given here: counted, and reported under --strict.
STORY_FORMAT(2) void story_doubt(Solver *solver, const char *format, ...);
