// Every clause of the language: its name, its arguments, and what it stands for.
#pragma once
#include <stdbool.h>
#include <stdint.h>

// Forms of one role are bound, and printed, by the same code.
typedef enum FormRole {
    ROLE_EACH,      // a clause of kind 'value' for each path
    ROLE_TIE,       // one from the first path to each of the others
    ROLE_OPERANDS,  // one, whose operands are the paths
    ROLE_PAIRS,     // one for each pair of paths
    ROLE_ASSIGN,    // one, whose first operand is a place
    ROLE_CALLS,     // one for each call
    ROLE_STATE,     // CAP and IS
    ROLE_KILL,      //
    ROLE_FRESH,     //
    ROLE_ACCESS,    // read and write; 'value' tells which
    ROLE_EFFECTS,   //
    ROLE_GROUP,     // opens a group of kind 'value'
    ROLE_WRAPPER,   // gives 'flags' to the clauses inside
    ROLE_REMARK,    // adds to the clause of kind 'value' that has the same path
    ROLE_FLAG,      // sets the contract's flag 'value'
    ROLE_DIRECTIVE, // changes how the other clauses are read
    ROLE_TYPE,      // goes on a type
    ROLE_PROTOCOL,  //
} FormRole;

enum {
    DIRECTIVE_EXACT,
    DIRECTIVE_EXHAUSTIVE,
    DIRECTIVE_NAMED,
    DIRECTIVE_LAYOUT,
    DIRECTIVE_SYSTEM,
};

enum {
    TYPE_FORM_STATES,
    TYPE_FORM_FINAL,
    TYPE_FORM_DUALS,
    TYPE_FORM_REENTRANT,
    TYPE_FORM_BY_ADDRESS,
};

// A letter of 'arguments' is: e an expression, t a term, T a term or a transition, c a clause, n a name or
// a string, y a type's name, r a range. Those after a '?' are optional, and a '*' repeats the last.
typedef struct Form {
    const char *name;
    const char *arguments; // NULL: no parentheses
    const char *usage;     // its arguments, for messages
    uint8_t role;
    uint16_t value;
    uint16_t flags; // of the clause
} Form;

extern const Form forms[];
extern const uint32_t form_count;

const Form *form_named(const char *name); // NULL if there is none. Takes CS_ names too
const Form *form_of(FormRole role, uint32_t value);

// Whether it is a way to write one kind of clause, which is then its 'value'.
bool form_is_clause(const Form *form);
