// What counts as reaching a candidate, and which way leads there.
#pragma once
#include "analysis/confirm/replay.h"

const uint32_t *goal_distances_to_return(const Cfg *cfg, Arena *arena);
const uint32_t *goal_distances_to_leads(Replay *replay, const Body *body);
bool goal_add_lead(Goal *goal, Lead lead); // returns whether it is a new call to enter
void goal_start(Replay *replay, const FlowFinding *candidate, const FlowResult *siblings);
bool goal_is_suspect(const Goal *goal, const Sym *sym);
void goal_pass(const Goal *goal, Run *run, uint32_t instr);
// How promising it is for a run to be at the start of its block: lower is better.
uint64_t goal_distance(const Goal *goal, const Run *run);
uint32_t goal_remoteness(const Goal *goal, const Run *run); // in blocks of the function itself; fits 16 bits
bool goal_is_out_of_reach(const Goal *goal, const Run *run);
// Looks through what the solver has reported since the last call.
bool goal_take_hit(Replay *replay, Hit *hit);
