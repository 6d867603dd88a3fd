// The rule escape: a local's address or a SCOPED value outlives the call.
#pragma once

// Names: the object.
typedef enum StackEscape {
    ESCAPE_BY_RETURN,   // 'detail' is the EscapedObject
    ESCAPE_IN_RESULT,   // the same
    ESCAPE_BY_STORE,    // the same; 'later' is the return
    ESCAPE_BY_KEEPING,  // a SCOPED value goes where it is not followed
    ESCAPE_PAST_SCOPE,  // a thread has a local whose scope ends at 'later'
    ESCAPE_PAST_RETURN, // or whose function returns there
} StackEscape;

typedef enum EscapedObject {
    ESCAPED_LOCAL,
    ESCAPED_STACK_BLOCK,
    ESCAPED_SCOPED,
} EscapedObject;
