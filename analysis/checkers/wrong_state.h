// The rule wrong-state: an object is not in the typestate that a call or a guarded access needs.
#pragma once

typedef enum WrongState {
    STATE_AT_CALL,   // names: the value and the callee, or NULL for its own contract. 'changed' last set or
                     // asked for the state, and is also 'related' if it set it
    STATE_AT_ACCESS, // the same, with the guarded member in place of the callee
    STATE_AT_EARLIER_ACCESS, // names: the callee at 'later', whose need contradicts that of the access
                             // 'related'
} WrongState;
