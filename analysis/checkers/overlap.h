// The rule overlap: the arguments of SEPARATE share a resource, or the calls of PARALLEL race.
#pragma once

typedef enum OverlapProblem {
    ARGUMENTS_OVERLAP, // names: the two arguments, and the callee
    CALLS_RACE,        // names: the function that writes, the object, and the other function
} OverlapProblem;
