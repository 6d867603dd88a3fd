// What the solver may take for granted of a term or a contract that came from outside.
#pragma once
#include "analysis/contracts/contract.h"

enum {
    VALIDATE_MAX_DEPTH = 1000 // of a term with its protocols, and of a path
};

// Looks at the head alone, given that the arguments are valid.
bool validate_term(const Term *term);

// Takes its terms to be valid.
bool validate_contract(const Contract *contract);
