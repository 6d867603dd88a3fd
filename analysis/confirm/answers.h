// Notices a question that gets two different answers on one path, as in
//
//     if (s->threaded) lock(m);  work(s);  if (s->threaded) unlock(m);
//
// For all that is known 'work' may change the flag, but such a path is no more than possible. Each value
// carries a Sym.source, which is the same whenever it was found in the same way.
#pragma once
#include "analysis/confirm/replay.h"

uint32_t answers_source(Replay *replay, State *state, Value value);
Value answers_place(Replay *replay, State *state, const IrInstr *access);
void answers_note_access(Replay *replay, Run *run, const IrInstr *access, Value place);
// After answers_note_access. Returns whether the load reads a dead pointer as another member of its union.
bool answers_changes_variant(Replay *replay, State *state, const IrInstr *load, Value place);
void answers_note_stores(Replay *replay, Run *run); // of the call that has just been made
uint32_t answers_ask(Replay *replay, State *state, const IrInstr *call); // before the call
// Input, output and allocation can fail, whatever the program's invariants are.
bool answers_depend_on_environment(const Contract *contract);
void answers_note_result(Replay *replay, State *state, const IrInstr *call, uint32_t question);
// What a condition is really about: x for x == 0.
Value answers_tested(const State *state, Value condition);
bool answers_is_from_environment(const State *state, Value value);
bool answers_is_given(const Replay *replay, const State *state, Value condition);
// The run has just taken this way. Returns whether that goes against an earlier answer.
bool answers_note_test(Replay *replay, Run *run, Value tested);
uint64_t answers_signature(const Replay *replay, const Run *run);
