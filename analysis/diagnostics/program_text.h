// The words of the findings and notes that come from the whole program, and not from one function's checkers.
#pragma once
#include "analysis/base/memory.h"

// A member that is filled with a resource, and that its owner's destructor does not release.
const char *program_text_member(Arena *arena, const char *owner, const char *member); // the subject
const char *program_text_forgotten(Arena *arena, const char *subject, const char *acquirer);
const char *program_text_destructor(Arena *arena, const char *destructor, const char *type,
                                    const char *member);

// Two files give one function different clauses. The note stands at those that count.
const char *program_text_conflict(Arena *arena, const char *function);
const char *program_text_conflict_note(void);

// 'name', which may be empty, is what a capstate-ignore gives as its rule.
const char *program_text_unknown_rule(Arena *arena, const char *name);
const char *program_text_unsettled(Arena *arena, const char *function);
// The note that stands for a finding which has been merged into another.
const char *program_text_likewise(Arena *arena, const char *message);

// The last note of a possible finding, and two assumptions that complete it.
const char *program_text_assumes(Arena *arena, const char *assumption);
const char *program_text_not_yet_released(Arena *arena, const char *member);
const char *program_text_many_misuse(Arena *arena, uint32_t callers, const char *helper);
