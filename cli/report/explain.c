#include "cli/report/explain.h"

#include <string.h>

enum {
    LINE_WIDTH = 80
};

static const Explanation about_use_after_kill = {
    .summary = "A resource is used after it was released or moved.",
    .details = "Once a resource is killed, no value that may be it or depend on it can be read, written, "
               "passed on or returned. Use it before the release, or copy out what you need. Comparing or "
               "copying the pointer itself is allowed.",
    .wrong = "#include <stdlib.h>\n"
             "\n"
             "int take(int *cell) {\n"
             "    free(cell);\n"
             "    return *cell;\n"
             "}\n",
    .right = "#include <stdlib.h>\n"
             "\n"
             "int take(int *cell) {\n"
             "    int value = *cell;\n"
             "    free(cell);\n"
             "    return value;\n"
             "}\n",
    .cwe = 416,
};

static const Explanation about_double_kill = {
    .summary = "A resource is released twice.",
    .details = "A call would kill a resource that is already dead on some path, perhaps through an alias or "
               "inside a helper. Give each path one release, or set the pointer to NULL after the first.",
    .wrong = "#include <stdio.h>\n"
             "\n"
             "void finish(FILE *log, int failed) {\n"
             "    if (failed)\n"
             "        fclose(log);\n"
             "    fclose(log);\n"
             "}\n",
    .right = "#include <stdio.h>\n"
             "\n"
             "void finish(FILE *log, int failed) {\n"
             "    if (failed)\n"
             "        fputs(\"failed\\n\", log);\n"
             "    fclose(log);\n"
             "}\n",
    .cwe = 415,
};

static const Explanation about_invalid_kill = {
    .summary = "Something is released that this function may not release.",
    .details = "The resource belongs to another releaser, or is stack, static, interior or owned memory. "
               "Release the very pointer that was acquired, with the function that matches the acquisition.",
    .wrong = "#include <stdio.h>\n"
             "#include <stdlib.h>\n"
             "\n"
             "void touch(const char *path) {\n"
             "    FILE *file = fopen(path, \"a\");\n"
             "    if (file)\n"
             "        free(file);\n"
             "}\n",
    .right = "#include <stdio.h>\n"
             "#include <stdlib.h>\n"
             "\n"
             "void touch(const char *path) {\n"
             "    FILE *file = fopen(path, \"a\");\n"
             "    if (file)\n"
             "        fclose(file);\n"
             "}\n",
    .cwe = 763,
};

static const Explanation about_leak = {
    .summary = "A resource is lost without being released.",
    .details =
        "On some path the resource is neither released nor handed on, or a lock is left held. The finding is "
        "at the acquisition, with a note at each exit that loses it. Release it on those exits too.",
    .wrong = "#include <stdio.h>\n"
             "\n"
             "int skip(const char *path, long offset) {\n"
             "    FILE *file = fopen(path, \"r\");\n"
             "    if (!file)\n"
             "        return -1;\n"
             "    if (fseek(file, offset, SEEK_SET) != 0)\n"
             "        return -1;\n"
             "    fclose(file);\n"
             "    return 0;\n"
             "}\n",
    .right = "#include <stdio.h>\n"
             "\n"
             "int skip(const char *path, long offset) {\n"
             "    FILE *file = fopen(path, \"r\");\n"
             "    if (!file)\n"
             "        return -1;\n"
             "    int status = fseek(file, offset, SEEK_SET);\n"
             "    fclose(file);\n"
             "    return status;\n"
             "}\n",
    .cwe = 772,
};

static const Explanation about_wrong_state = {
    .summary = "A resource is not in the state that a call or an access needs.",
    .details =
        "A CAP clause names a state that the resource is not in on some path. Make the transition first, and "
        "test the result of one that can fail. The command 'capstate graph TYPE' draws a type's states.",
    .wrong = "#include <capstate.h>\n"
             "\n"
             "typedef struct STATES(Closed, Open) port port;\n"
             "int port_open(port *p) WHEN(return == 0, CAP(p, Closed -> Open));\n"
             "void port_send(port *p, int byte) CAP(p, Open);\n"
             "\n"
             "void ping(port *p) {\n"
             "    port_open(p);\n"
             "    port_send(p, 1);\n"
             "}\n",
    .right = "#include <capstate.h>\n"
             "\n"
             "typedef struct STATES(Closed, Open) port port;\n"
             "int port_open(port *p) WHEN(return == 0, CAP(p, Closed -> Open));\n"
             "void port_send(port *p, int byte) CAP(p, Open);\n"
             "\n"
             "void ping(port *p) {\n"
             "    if (port_open(p) == 0)\n"
             "        port_send(p, 1);\n"
             "}\n",
    .cwe = 666,
};

static const Explanation about_wrong_owner = {
    .summary = "A value is given back to something that it did not come from.",
    .details = "A FROM clause needs a value that was derived from that very argument, such as a row of this "
               "table. Pass the owner that produced it.",
    .wrong = "#include <capstate.h>\n"
             "\n"
             "typedef struct table table;\n"
             "typedef struct row row;\n"
             "row *table_first(table *t) REACHES(return, t);\n"
             "void table_erase(table *t, row *r) FROM(r, t);\n"
             "\n"
             "void erase_first(table *users, table *groups) {\n"
             "    table_erase(users, table_first(users));\n"
             "    table_erase(groups, table_first(users));\n"
             "}\n",
    .right = "#include <capstate.h>\n"
             "\n"
             "typedef struct table table;\n"
             "typedef struct row row;\n"
             "row *table_first(table *t) REACHES(return, t);\n"
             "void table_erase(table *t, row *r) FROM(r, t);\n"
             "\n"
             "void erase_first(table *users, table *groups) {\n"
             "    table_erase(users, table_first(users));\n"
             "    table_erase(groups, table_first(groups));\n"
             "}\n",
};

static const Explanation about_escape = {
    .summary = "A value outlives its scope.",
    .details = "The address of a local, or a value that is only lent (SCOPED), is returned or stored where "
               "it lasts longer. Copy the data, or let the caller provide the storage.",
    .wrong = "#include <stdio.h>\n"
             "\n"
             "char *label(int id) {\n"
             "    char text[16];\n"
             "    snprintf(text, sizeof text, \"#%d\", id);\n"
             "    return text;\n"
             "}\n",
    .right = "#include <stdio.h>\n"
             "\n"
             "char *label(int id, char *text, size_t size) {\n"
             "    snprintf(text, size, \"#%d\", id);\n"
             "    return text;\n"
             "}\n",
    .cwe = 562,
};

static const Explanation about_overlap = {
    .summary = "Arguments that must be separate may be the same.",
    .details = "A SEPARATE clause needs arguments that share no resource, and PARALLEL needs calls of which "
               "neither touches what the other changes. Pass distinct resources, or copy one first.",
    .wrong = "#include <capstate.h>\n"
             "\n"
             "typedef struct list list;\n"
             "void list_splice(list *into, list *from) SEPARATE(into, from);\n"
             "\n"
             "void gather(list *all, list *some) {\n"
             "    list_splice(all, all);\n"
             "}\n",
    .right = "#include <capstate.h>\n"
             "\n"
             "typedef struct list list;\n"
             "void list_splice(list *into, list *from) SEPARATE(into, from);\n"
             "\n"
             "void gather(list *all, list *some) {\n"
             "    list_splice(all, some);\n"
             "}\n",
};

static const Explanation about_effect = {
    .summary = "A function does more than its EFFECTS or PURE allows.",
    .details = "The body, or something that it calls, reads, writes or does input or output that the clause "
               "does not list. Remove the effect, or declare it.",
    .wrong = "#include <capstate.h>\n"
             "\n"
             "int last;\n"
             "\n"
             "int twice(int n) PURE {\n"
             "    last = n;\n"
             "    return 2 * n;\n"
             "}\n",
    .right = "#include <capstate.h>\n"
             "\n"
             "int last;\n"
             "\n"
             "int twice(int n) PURE {\n"
             "    return 2 * n;\n"
             "}\n",
};

static const Explanation about_contract = {
    .summary = "A function does not do what its clauses promise.",
    .details = "At some exit the body leaves a resource otherwise than its clauses say, or a callback does "
               "not fit the type that it is passed as. Fix the body or the clauses. TRUSTED switches this "
               "check off for one function.",
    .wrong = "#include <capstate.h>\n"
             "\n"
             "typedef struct STATES(Closed, Open) port port;\n"
             "void port_close(port *p) CAP(p, Open -> Closed);\n"
             "void port_flush(port *p) CAP(p, Open);\n"
             "\n"
             "void hang_up(port *p) CAP(p, Open -> Closed) {\n"
             "    port_flush(p);\n"
             "}\n",
    .right = "#include <capstate.h>\n"
             "\n"
             "typedef struct STATES(Closed, Open) port port;\n"
             "void port_close(port *p) CAP(p, Open -> Closed);\n"
             "void port_flush(port *p) CAP(p, Open);\n"
             "\n"
             "void hang_up(port *p) CAP(p, Open -> Closed) {\n"
             "    port_flush(p);\n"
             "    port_close(p);\n"
             "}\n",
};

static const Explanation about_annotation = {
    .summary = "A clause is malformed, or names something that does not exist.",
    .details = "The clause cannot be read, uses an unknown state, parameter or member, or conflicts with "
               "another declaration of the same function. It says nothing until it is corrected.",
    .wrong = "#include <capstate.h>\n"
             "\n"
             "typedef struct STATES(Closed, Open) port port;\n"
             "void port_flush(port *p) CAP(p, Opened);\n",
    .right = "#include <capstate.h>\n"
             "\n"
             "typedef struct STATES(Closed, Open) port port;\n"
             "void port_flush(port *p) CAP(p, Open);\n",
};

static const Explanation about_unproven = {
    .summary = "The checker had to give the benefit of the doubt.",
    .details = "Reported only with --strict: a resource went to a function with no body, clause or model, a "
               "state was unknown where one was needed, or a budget was reached. Annotate or model the "
               "function, or check its source too.",
    .wrong = "#include <capstate.h>\n"
             "#include <stdlib.h>\n"
             "\n"
             "void submit(char *job);\n"
             "\n"
             "void start(void) {\n"
             "    submit(calloc(1, 64));\n"
             "}\n",
    .right = "#include <capstate.h>\n"
             "#include <stdlib.h>\n"
             "\n"
             "void submit(char *job) KILL(job);\n"
             "\n"
             "void start(void) {\n"
             "    submit(calloc(1, 64));\n"
             "}\n",
};

const Explanation *explain_rule(Rule rule) {
    static const Explanation *const all[RULE_COUNT] = {
        [RULE_USE_AFTER_KILL] = &about_use_after_kill,
        [RULE_DOUBLE_KILL] = &about_double_kill,
        [RULE_INVALID_KILL] = &about_invalid_kill,
        [RULE_LEAK] = &about_leak,
        [RULE_WRONG_STATE] = &about_wrong_state,
        [RULE_WRONG_OWNER] = &about_wrong_owner,
        [RULE_ESCAPE] = &about_escape,
        [RULE_OVERLAP] = &about_overlap,
        [RULE_EFFECT] = &about_effect,
        [RULE_CONTRACT] = &about_contract,
        [RULE_ANNOTATION] = &about_annotation,
        [RULE_UNPROVEN] = &about_unproven,
    };
    return all[rule];
}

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
    const Explanation *about = explain_rule(rule);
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
        buffer_format(out, "%-15s %s\n", rule_name(rule), explain_rule(rule)->summary);
}
