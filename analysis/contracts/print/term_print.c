#include "analysis/contracts/print/term_print.h"

#include <string.h>

#include "analysis/contracts/syntax/lexer.h"

enum {
    LONGEST_PLAIN_RUN = 100 // in exact text, a raw term then restarts the parser's count of nesting
};

// As in a raw term.
static const char *const kind_names[] = {
    [TERM_ANY] = "any",       [TERM_STATE] = "state",           [TERM_INTEGER] = "integer",
    [TERM_STRING] = "string", [TERM_VARIABLE] = "variable",     [TERM_PARAMETER] = "parameter",
    [TERM_EITHER] = "either", [TERM_PROTOCOL] = "protocol",     [TERM_DUAL] = "dual",
    [TERM_LIST] = "list",     [TERM_DEFINITION] = "definition", [TERM_RIGID] = "rigid"};

bool term_print_kind_named(const char *name, TermKind *kind) {
    for (size_t i = 0; i < COUNT_OF(kind_names); i++) {
        *kind = (TermKind)i;
        if (strcmp(kind_names[i], name) == 0)
            return true;
    }
    return false;
}

static bool is_taken(const Printer *printer, Atom name) {
    for (uint32_t i = 0; i < printer->variables.count; i++)
        if (printer->variables.at[i].name == name)
            return true;
    return false;
}

static Atom variable_name(Printer *printer, const Term *term) {
    for (uint32_t i = 0; i < printer->variables.count; i++)
        if (printer->variables.at[i].number == term->number)
            return printer->variables.at[i].name;
    Atom stem = lexer_is_name(term->name) ? term->name : atom_of("state");
    Atom name = stem;
    for (uint32_t suffix = 2; is_taken(printer, name); suffix++) {
        Buffer text = {0};
        buffer_format(&text, "%s%u", stem, suffix);
        name = atom_of(buffer_text(&text));
        buffer_free(&text);
    }
    VEC_PUSH(printer->variables, (PrintedVariable){term->number, name});
    return name;
}

static void print_term(Printer *printer, const Term *term, bool is_exact, int run);

static void print_operand(Printer *printer, const Term *term, bool is_exact, int run) {
    buffer_puts(printer->out, term->kind == TERM_EITHER ? "(" : "");
    print_term(printer, term, is_exact, run);
    buffer_puts(printer->out, term->kind == TERM_EITHER ? ")" : "");
}

static void print_raw(Printer *printer, const Term *term) {
    buffer_format(printer->out, "@%s(", kind_names[term->kind]);
    if (term->name) {
        printer_string(printer->out, term->name);
        buffer_puts(printer->out, ", ");
    }
    buffer_format(printer->out, "%d", term->number);
    for (uint32_t i = 0; i < term->count; i++) {
        buffer_puts(printer->out, ", ");
        print_term(printer, term->args[i], true, 0);
    }
    buffer_puts(printer->out, ")");
}

// Whether the usual spelling reads back as this very term with no names in scope.
static bool speaks_for_itself(const Term *term, int run) {
    switch ((TermKind)term->kind) {
    case TERM_ANY:
    case TERM_VARIABLE:
        return true;
    case TERM_STATE:
        return printer_is_plain_name(term->name) && !term->number && run < LONGEST_PLAIN_RUN;
    case TERM_INTEGER:
        return !term->name;
    case TERM_STRING:
        return !term->number;
    case TERM_EITHER:
        return term->count > 1 && !term->name && !term->number && run < LONGEST_PLAIN_RUN;
    case TERM_PARAMETER:
    case TERM_PROTOCOL:
    case TERM_DUAL:
    case TERM_LIST:
    case TERM_DEFINITION:
    case TERM_RIGID:
        break;
    }
    return false;
}

static void print_application(Printer *printer, const char *name, const Term *term, uint32_t count,
                              bool is_exact, int run) {
    buffer_puts(printer->out, name ? name : "_");
    for (uint32_t i = 0; i < count; i++) {
        buffer_puts(printer->out, i ? ", " : "(");
        print_term(printer, term->args[i], is_exact, run + 1);
    }
    buffer_puts(printer->out, count ? ")" : "");
}

static void print_term(Printer *printer, const Term *term, bool is_exact, int run) {
    Buffer *out = printer->out;
    if (is_exact ? !speaks_for_itself(term, run) : term->kind == TERM_LIST || term->kind == TERM_DEFINITION) {
        print_raw(printer, term);
    } else if (term->kind == TERM_EITHER) {
        for (uint32_t i = 0; i < term->count; i++) {
            buffer_puts(out, i ? " | " : "");
            print_operand(printer, term->args[i], is_exact, run + 1);
        }
    } else if (term->kind == TERM_VARIABLE) {
        buffer_format(out, "?%s%s", variable_name(printer, term), term->count ? ":" : "");
        if (term->count)
            print_operand(printer, term->args[0], is_exact, 0);
    } else if (term->kind == TERM_RIGID) {
        buffer_format(out, "?%s", term->name ? term->name : "state");
    } else if (term->kind == TERM_STRING) {
        printer_string(out, term->name);
    } else if (term->kind == TERM_INTEGER && !term->name) {
        buffer_format(out, "%d", term->number);
    } else if (term->kind == TERM_DUAL) {
        print_application(printer, "Dual", term, 1, is_exact, run);
    } else {
        print_application(printer, term->name, term, term->kind == TERM_STATE ? term->count : 0, is_exact,
                          run);
    }
}

void term_print_with(Printer *printer, const Term *term, bool is_exact) {
    print_term(printer, term, is_exact, 0);
}

void term_print(Buffer *out, const Term *term) {
    Printer printer = {.out = out};
    term_print_with(&printer, term, false);
    printer_free(&printer);
}
