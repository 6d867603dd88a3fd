// The rule effect: a body does more than its EFFECTS or PURE allow.
#pragma once

// Names: the object, and the callee that does it or NULL. 'detail' is the contract.
typedef enum EffectProblem {
    READS_VARIABLE,
    READS_TARGET,
    WRITES_VARIABLE,
    WRITES_TARGET,
    DOES_IO,
} EffectProblem;
