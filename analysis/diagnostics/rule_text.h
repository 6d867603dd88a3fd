// The words of one rule: its messages, and what 'capstate explain' says of it.
#pragma once
#include "analysis/checkers/candidate.h"
#include "analysis/diagnostics/wording.h"

typedef struct Explanation {
    const char *summary; // one sentence
    const char *details;
    const char *wrong, *right; // whole C files
    int cwe;                   // the nearest Common Weakness Enumeration entry, or 0
} Explanation;

typedef struct RuleText {
    Explanation about;
    // Returns the candidate's message, and adds its notes. One with an 'unmet' clause does not come here.
    const char *(*word)(Wording *wording, const Candidate *candidate);
} RuleText;

#define RULE_TEXT_DECLARATION(enumerator, name, module) extern const RuleText module##_text;
RULES(RULE_TEXT_DECLARATION)

const RuleText *rule_text_of(Rule rule);
