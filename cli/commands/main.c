// The capstate command: picks the subcommand, and holds the small ones.
#include <signal.h>
#include <string.h>

#include "analysis/base/suggestion.h"
#include "cli/commands/commands.h"
#include "cli/compiler/toolchain.h"
#include "cli/driver/stale_report.h"
#include "cli/project/config.h"
#include "cli/report/explain.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

static int print(Buffer *text) {
    return message_deliver(text, NULL) ? STATUS_CLEAN : STATUS_TROUBLE;
}

static int command_cflags(const Options *options) {
    if (options->operands[0] || options->after_dashes)
        return command_line_misused("cflags", "'cflags' takes no files or flags");
    Toolchain toolchain;
    if (!toolchain_find(&toolchain, options->cc))
        return STATUS_TROUBLE;
    Buffer text = {0};
    buffer_format(&text, "-fplugin=%s -I%s\n", text_for_shell(toolchain.plugin),
                  text_for_shell(toolchain.include));
    return print(&text);
}

static int command_explain(const Options *options) {
    const char *name = options->operands[0];
    if ((name && options->operands[1]) || options->after_dashes)
        return command_line_misused("explain", "'explain' takes one rule");
    Buffer text = {0};
    if (!name) {
        explain_list(&text);
        return print(&text);
    }
    Rule rule;
    const char *problem = config_read_rule(name, &rule);
    if (problem) {
        message_error("%s", problem);
        return STATUS_TROUBLE;
    }
    explain_print(&text, rule);
    return print(&text);
}

enum {
    ANALYSING = OPTION_BIT(MODEL) | OPTION_BIT(JOBS) | OPTION_BIT(DB) | OPTION_BIT(NO_DB) |
                OPTION_BIT(STATS) | OPTION_BIT(CC) | OPTION_BIT(STRICT),
    REPORTING = OPTION_BIT(FORMAT) | OPTION_BIT(BASELINE) | OPTION_BIT(NO_BASELINE) |
                OPTION_BIT(WRITE_BASELINE) | OPTION_BIT(POSSIBLE) | OPTION_BIT(UNUSED_IGNORES),
    READING = OPTION_BIT(DATABASE) | OPTION_BIT(OUTPUT),
};

#define INPUTS "[FILE|DIR...] [OPTIONS] [-- COMPILER_FLAGS]"
#define DEFAULT_INPUTS                                                                                       \
    "With no FILE, it reads the compile database, else the files of the last check,\n"                       \
    "else the C files below the current folder.\n"

static const Command commands[] = {
    {"check", INPUTS, "Check C files, folders or a whole project as one program",
     "With no FILE, it checks all that is in compile_commands.json. A FILE may also be\n"
     "a .ir file from 'capstate extract'. Findings go to standard output.\n"
     "Exit status: 0 clean, 1 findings, 2 something could not be checked.\n",
     READING | ANALYSING | REPORTING | OPTION_BIT(STAGED) | OPTION_BIT(CHANGED) | OPTION_BIT(LIBRARY), false,
     command_check},
    {"build", "[OPTIONS] -- COMMAND [ARGUMENT...]", "Run a build and check all the C that it compiles",
     "The build runs under Bear: capstate build -o report -- make -j8\n"
     "Exit status: the build's if it failed; 2 if it compiled no C or something could\n"
     "not be checked; 1 for findings, with --status-bugs only; otherwise 0.\n",
     ANALYSING | REPORTING | OPTION_BIT(BUILD_OUTPUT) | OPTION_BIT(STATUS_BUGS), true, command_build},
    {"cflags", "[OPTIONS]", "Print the flags that switch the checker on in Clang",
     "For example: clang $(capstate cflags) -c file.c\n", OPTION_BIT(CC), false, command_cflags},
    {"extract", "FILE -o FILE.ir [OPTIONS] [-- COMPILER_FLAGS]", "Parse one file, for a later check",
     "It also writes FILE.ir.d, a dependency file for Make or Ninja; -MF among the\n"
     "compiler flags gives that another name. 'capstate check' takes the .ir files.\n",
     READING | OPTION_BIT(MODEL) | OPTION_BIT(CC), false, command_extract},
    {"summary", "FUNCTION " INPUTS, "Print a function's contract and where it came from", DEFAULT_INPUTS,
     READING | ANALYSING, false, command_summary},
    {"infer", INPUTS, "Print the inferred contracts as a .caps model", DEFAULT_INPUTS, READING | ANALYSING,
     false, command_infer},
    {"graph", "TYPE " INPUTS, "Draw a type's states and the functions that change them", DEFAULT_INPUTS,
     READING | ANALYSING | OPTION_BIT(GRAPH_FORMAT), false, command_graph},
    {"explain", "[RULE]", "Explain a rule, with a wrong and a right example",
     "With no RULE, it lists the rules.\n", 0, false, command_explain},
};

static int print_overview(void) {
    Buffer text = {0};
    buffer_puts(&text, "usage: capstate COMMAND [ARGUMENTS]\n\n"
                       "Finds uses after release, double releases, wrong states and leaks in C.\n\n"
                       "commands:\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        buffer_format(&text, "  %-9s %s\n", commands[i].name, commands[i].summary);
    buffer_puts(&text, "\noptions:\n"
                       "  -h, --help     print this help; after a command, print that command's\n"
                       "      --version  print the version\n");
    return print(&text);
}

static int print_version(void) {
    Buffer text = {0};
    buffer_puts(&text, "capstate " CAPSTATE_VERSION "\n");
    return print(&text);
}

static int run(const Command *command, char *const *arguments) {
    Options options;
    bool is_valid = command_line_parse(&options, command, arguments);
    if (is_valid && options.help) {
        Buffer text = {0};
        command_line_print_help(&text, command);
        return print(&text);
    }
    if (!path_current()) {
        message_error("the current folder no longer exists");
        return STATUS_TROUBLE;
    }
    bool writes_report = (command->options & REPORTING) != 0;
    if (writes_report)
        stale_report_void(&options);
    int status = is_valid ? command->run(&options) : STATUS_TROUBLE;
    if (writes_report)
        stale_report_explain(&options);
    return status;
}

static int dispatch(const char *name, char *const *arguments) {
    Suggestion suggestion = {.wrong = name};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(name, commands[i].name) == 0)
            return run(&commands[i], arguments);
        suggestion_offer(&suggestion, commands[i].name);
    }
    return command_line_misused("", text_format("unknown %s '%s'%s", *name == '-' ? "option" : "command",
                                                name, message_suggestion(suggestion.best)));
}

int main(int count, char **arguments) {
    signal(SIGXFSZ, SIG_IGN); // a file that cannot grow is a failed write like any other
    signal(SIGCHLD, SIG_DFL); // if our parent left it ignored, no child's status could be read
    if (count < 2)
        return command_line_misused("", "no command; to check a file, run 'capstate check FILE'");
    if (strcmp(arguments[1], "--version") == 0)
        return print_version();
    if (!text_is_among(arguments[1], (const char *[]){"--help", "-h", "help", NULL}))
        return dispatch(arguments[1], arguments + 2);
    return count == 2 ? print_overview() : dispatch(arguments[2], (char *[]){"--help", NULL});
}
