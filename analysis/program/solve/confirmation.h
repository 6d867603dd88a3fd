// Confirms each function's candidates once all summaries are final. A stored confirmation holds while the
// function and every body that it entered have the same keys.
// Each callee is looked up once, and only so many for one function.
#pragma once
#include "analysis/program/data/entities.h"

void confirmation_run(Program *program);
const Function *confirmation_body(const Function *function, uint32_t number); // by FlowTask.number, or NULL
