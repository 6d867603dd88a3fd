#include "cli/report/explain.h"

#include <string.h>

enum {
    LINE_WIDTH = 80
};

static void put_wrapped(Buffer *out, const char *text) {
    size_t column = 0;
    while (*text) {
        size_t length = strcspn(text, " ");
        if (column)
            buffer_puts(out, column + 1 + length > LINE_WIDTH ? "\n" : " ");
        column = column && column + 1 + length <= LINE_WIDTH ? column + 1 + length : length;
        buffer_append(out, text, length);
        text += length + strspn(text + length, " ");
    }
    buffer_puts(out, "\n");
}

static void put_example(Buffer *out, const char *title, const char *code) {
    buffer_format(out, "\n%s:\n\n", title);
    while (*code) {
        int length = (int)strcspn(code, "\n");
        buffer_format(out, "%s%.*s\n", length ? "    " : "", length, code);
        code += length + 1;
    }
}

void explain_print(Buffer *out, Rule rule) {
    const Explanation *about = &rule_text_of(rule)->about;
    buffer_format(out, "%s: %s\n\n", rule_name(rule), about->summary);
    put_wrapped(out, about->details);
    put_example(out, "Wrong", about->wrong);
    put_example(out, "Right", about->right);
    buffer_format(out,
                  "\nTo silence one finding, put this on its line or alone on the line before:\n"
                  "// capstate-ignore(%s): the reason\n",
                  rule_name(rule));
}

void explain_list(Buffer *out) {
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        buffer_format(out, "%-15s %s\n", rule_name(rule), rule_text_of(rule)->about.summary);
}
