// What each rule means, with a wrong and a right example.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/base/rule.h"

typedef struct Explanation {
    const char *summary; // one sentence
    const char *details;
    const char *wrong, *right; // whole C files
    int cwe;                   // the nearest Common Weakness Enumeration entry, or 0
} Explanation;

const Explanation *explain_rule(Rule rule);

void explain_print(Buffer *out, Rule rule); // `capstate explain RULE`
void explain_list(Buffer *out);             // `capstate explain`: a line for each rule
