// The rule use-after-kill: a value is used after it, or something that it depends on, was killed.
#pragma once

typedef enum UseAfterKill {
    USE_OF_KILLED,    // names: the value. 'changed' is the kill
    USE_OF_DEPENDENT, // the same, where what it depends on was killed
} UseAfterKill;
