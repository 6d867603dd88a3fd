// The rule contract: a body does not do what its declared clauses say.
#pragma once

// Names: the path.
typedef enum Breach {
    BREACH_NOT_KILLED,
    BREACH_NOT_RETAINED,
    BREACH_NOT_FRESH,
    BREACH_NOT_SAME,    // and the path that it should be
    BREACH_STATE,       // it is left 'actual', not 'needed'
    BREACH_UNSAID_KILL, // 'related' is the kill
    BREACH_UNSAID_KEEPING,
} Breach;
