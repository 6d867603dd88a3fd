// An error in a model is found again for each name of its entry, and one in a header for each inclusion.
#include "analysis/contracts/bind/problem.h"

#include <string.h>

#include "analysis/contracts/bind/scope.h"

static bool is_known(const Bindings *bindings, BindProblem problem) {
    for (uint32_t i = bindings->problems.count; i-- > 0 && bindings->problems.count - i <= 8;) {
        const BindProblem *old = &bindings->problems.at[i];
        if (old->span == problem.span && old->line == problem.line && old->column == problem.column &&
            strcmp(old->text, problem.text) == 0)
            return true;
    }
    return false;
}

static const char *keep(Bindings *bindings, const char *text) {
    return text ? arena_string(bindings->arena, text, strlen(text)) : NULL;
}

void problem_add(Bindings *bindings, BindProblem problem) {
    if (is_known(bindings, problem))
        return;
    problem.text = keep(bindings, problem.text);
    problem.subject = keep(bindings, problem.subject);
    problem.model = keep(bindings, problem.model);
    VEC_PUSH(bindings->problems, problem);
}
