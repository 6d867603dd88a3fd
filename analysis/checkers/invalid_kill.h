// The rule invalid-kill: the value is not the start of a block that this releaser may end.
#pragma once

// Names: the value, and the releaser.
typedef enum InvalidKill {
    KILL_IS_VALID,
    KILL_OF_STACK,
    KILL_OF_LITERAL,
    KILL_OF_STATIC,
    KILL_OF_CONTAINED,
    KILL_OF_MEMBER,
    KILL_OF_INTERIOR,
    KILL_BY_WRONG_RELEASER, // 'born' lists those that fit
} InvalidKill;
