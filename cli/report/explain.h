// What each rule means, with a wrong and a right example.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/diagnostics/rule_text.h"

void explain_print(Buffer *out, Rule rule); // `capstate explain RULE`
void explain_list(Buffer *out);             // `capstate explain`: a line for each rule
