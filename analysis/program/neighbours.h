// Checks one unit with what an earlier run learnt of the others. Only the units that it refers to are read,
// found by the marks that each published. They are linked as usual, but bring their summaries with them.
#pragma once
#include "analysis/program/linked.h"

typedef VEC(uint64_t) MarkList;

// Where neighbours come from. None is the stored self of the unit being checked.
typedef struct Neighbours {
    void *context;
    bool (*has_mark)(void *context, uint64_t mark);
    // Leaves the ids of the units that published a mark in 'ids'. Returns how many, at most 'room'.
    uint32_t (*find)(void *context, uint64_t mark, uint64_t *ids, uint32_t room);
    // These give a new Unit with its name, root and record; or NULL if it is gone or out of date.
    Unit *(*read)(void *context, uint64_t id);
    Unit *(*read_named)(void *context, const char *name);
} Neighbours;

// The marks by which a unit of a linked program can be found later: sorted, each once.
void neighbours_publish(const Unit *unit, MarkList *marks);

// Before linking: adds the neighbours that the program's one unit needs.
void neighbours_add(Program *program, const Neighbours *neighbours);

// Whether units that define this name or assign to this slot are missing, so that the rest could mislead.
bool neighbours_hide(const Program *program, MarkKind kind, uint64_t hash);

void neighbours_read_summary(Program *program, Function *function);

// A callee, as a note needs it. Either part may be NULL.
typedef struct Link {
    const char *name;
    const Function *body;
} Link;

Link neighbours_follow(Program *program, const Function *caller, uint32_t callee);
