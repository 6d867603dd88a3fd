// Finds a struct's members that are given a resource, but that its destructor leaves alone.
//
// The solver owes only what it has seen acquired, so it misses this unless one caller both builds and
// destroys the object. This stage runs after it, on the whole program, and goes by members and not by paths.
// Its searches go up the call graph, and reach each function once.
#pragma once
#include "analysis/program/members/members_scan.h"

typedef struct ForgottenMember {
    Fill fill;
    Disposal disposal;
    const char *name;
    bool is_released_elsewhere;
} ForgottenMember;

typedef VEC(ForgottenMember) ForgottenMembers;

// Leaves out a member that 'is_reported' says has been reported already.
ForgottenMembers members_find_forgotten(Program *program,
                                        bool (*is_reported)(void *context, const Fill *fill), void *context);
