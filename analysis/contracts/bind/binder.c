#include "analysis/contracts/bind/binder.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/bind/type.h"

void binder_start(Binder *binder, Bindings *bindings, Source source, const char *subject) {
    *binder = (Binder){.bindings = bindings,
                       .source = source,
                       .subject = subject,
                       .result = NO_TYPE,
                       .record = NO_TYPE,
                       .is_silent = source == SOURCE_ATTRIBUTES || source == SOURCE_BUILTIN};
    builder_start(&binder->builder);
}

void binder_free(Binder *binder) {
    builder_discard(&binder->builder);
    free(binder->parameters.at);
    free(binder->staged.at);
    free(binder->remarks.at);
    free(binder->variables.at);
}

void binder_fail(Binder *binder, const Node *at, const char *format, ...) {
    if (binder->error)
        return;
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    binder->error = arena_string(&binder->bindings->scratch, text, strlen(text));
    binder->error_at = at;
    binder->error_needs_unit = false;
}

// With no unit, a name that one slip turns into a known one is taken for a mistake, and others are let be.
void binder_fail_unknown(Binder *binder, const Node *at, const char *what, Suggestion suggestion) {
    if (binder->error)
        return;
    if (suggestion.best)
        binder_fail(binder, at, "%s; did you mean '%s'?", what, suggestion.best);
    else
        binder_fail(binder, at, "%s", what);
    binder->error_needs_unit =
        binder->bindings->unit || binder->is_complete || !suggestion.best || suggestion.distance > 1;
}

static bool is_reported(const Binder *binder) {
    if (binder->is_silent || !*binder->error)
        return false;
    // An inferred model may speak of things that only the unit it came from can see.
    return !binder->error_needs_unit || !binder->model || (binder->bindings->unit && !binder->is_complete);
}

bool binder_settle(Binder *binder, const Node *origin) {
    if (!binder->error)
        return true;
    if (is_reported(binder)) {
        BindProblem problem = {.text = binder->error, .subject = binder->subject, .span = origin->span};
        if (binder->model) {
            problem.model = binder->model->path;
            problem.line = binder->error_at->line;
            problem.column = binder->error_at->column;
        }
        problem_add(binder->bindings, problem);
    }
    binder->error = NULL;
    binder->had_error = true;
    return false;
}

static void put_name(NameTable *table, const char *name, uint32_t value) {
    names_put(table, name, strlen(name), value);
}

IrSymbolId binder_symbol(Binder *binder, const char *name) {
    Bindings *bindings = binder->bindings;
    const IrUnit *unit = bindings->unit;
    if (unit && !bindings->symbol_names.count)
        for (uint32_t i = 1; i < unit->symbols_count; i++)
            put_name(&bindings->symbol_names, ir_string(unit, unit->symbols[i].name), i);
    return names_get(&bindings->symbol_names, name, strlen(name));
}

bool binder_constant(Binder *binder, const char *name, int32_t *value) {
    Bindings *bindings = binder->bindings;
    const IrUnit *unit = bindings->unit;
    if (unit && !bindings->constant_names.count)
        for (uint32_t i = 0; i < unit->constants_count; i++)
            put_name(&bindings->constant_names, ir_string(unit, unit->constants[i].name), i + 1);
    uint32_t found = names_get(&bindings->constant_names, name, strlen(name));
    if (unit && found) {
        *value = unit->constants[found - 1].value;
        return true;
    }
    *value = strcmp(name, "true") == 0;
    return *value || strcmp(name, "false") == 0 || strcmp(name, "NULL") == 0 || strcmp(name, "nullptr") == 0;
}

int32_t binder_parameter(const Binder *binder, Atom name) {
    for (uint32_t i = 0; i < binder->parameters.count; i++)
        if (binder->parameters.at[i].name == name)
            return (int32_t)i;
    return -1;
}

void binder_offer_values(const Binder *binder, Suggestion *suggestion) {
    for (uint32_t i = 0; i < binder->parameters.count; i++)
        suggestion_offer(suggestion, binder->parameters.at[i].name);
    const IrUnit *unit = binder->bindings->unit;
    for (uint32_t i = 0; unit && i < unit->constants_count; i++)
        suggestion_offer(suggestion, ir_string(unit, unit->constants[i].name));
}
