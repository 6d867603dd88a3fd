// What two paths must have in common for one to stand for the other: the ownership of the suspects, and the
// registers and places that have been seen to bar a way. Those are found by slicing backwards from the test.
#pragma once
#include "analysis/confirm/replay.h"

bool relevance_add(Replay *replay, uint64_t key); // returns whether it is new
// What is learnt counts from the next round on.
bool relevance_has(const Replay *replay, uint64_t key);
void relevance_learn(Replay *replay, const Activation *at, uint32_t instr); // all that the instruction reads
// The solver is about to run this instruction.
void relevance_follow(Replay *replay, const Run *run, const IrInstr *instr);
void relevance_enter(Replay *replay, const Activation *entered);
void relevance_sign(Replay *replay, const Run *run, Signature *signature);
