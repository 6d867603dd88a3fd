// The rule double-kill: a call would kill what is killed already.
#pragma once

typedef enum DoubleKill {
    KILLED_TWICE, // names: the value. 'changed' is the first kill
    CALLED_TWICE, // the same, for a function pointer that its call kills
} DoubleKill;
