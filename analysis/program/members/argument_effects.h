// What a call does with its arguments, in a few bits, for the stages that follow no paths.
#pragma once
#include "analysis/program/data/entities.h"

// Bit i is argument i, and the last bit stands for all the further ones.
typedef struct ArgumentEffects {
    const Symbol *callee; // NULL if it is not known
    uint64_t kills;       // on some call
    uint64_t disposes;    // kills, knowing nothing of what is in it
    uint64_t keeps, forgets;
    uint64_t returns; // the result points into it
    uint64_t copies;  // what it points to
    bool is_unknown;
    bool acquires; // the result is a new resource, or none
} ArgumentEffects;

// 'known' keeps the answers, which live in 'arena'.
const ArgumentEffects *argument_effects_of_call(const Program *program, const Unit *unit, const IrInstr *call,
                                                Table *known, Arena *arena);

static inline bool argument_effects_has(uint64_t set, uint32_t argument) {
    return (set >> (argument < CONTRACT_VARARGS_BIT ? argument : CONTRACT_VARARGS_BIT)) & 1;
}
