// Parses the command line. One table describes each option, for the parser and for --help.
#pragma once
#include "analysis/base/buffer.h"
#include "cli/driver/options.h"

// In the order of --help.
typedef enum OptionId {
    OPTION_DATABASE,
    OPTION_STAGED,
    OPTION_CHANGED,
    OPTION_LIBRARY,
    OPTION_FORMAT,
    OPTION_GRAPH_FORMAT,
    OPTION_OUTPUT,
    OPTION_BUILD_OUTPUT,
    OPTION_STATUS_BUGS,
    OPTION_BASELINE,
    OPTION_NO_BASELINE,
    OPTION_WRITE_BASELINE,
    OPTION_POSSIBLE,
    OPTION_STRICT,
    OPTION_UNUSED_IGNORES,
    OPTION_MODEL,
    OPTION_JOBS,
    OPTION_DB,
    OPTION_NO_DB,
    OPTION_STATS,
    OPTION_CC,
    OPTION_HELP,
    OPTION_COUNT
} OptionId;

#define OPTION_BIT(name) (1U << OPTION_##name)

typedef struct Command {
    const char *name;
    const char *usage;   // what follows the name
    const char *summary; // one line
    const char *details;
    uint32_t options;   // OPTION_BITs
    bool wraps_command; // the first operand starts a command line of its own
    int (*run)(const Options *options);
} Command;

bool command_line_parse(Options *options, const Command *command, char *const *arguments);
void command_line_print_help(Buffer *out, const Command *command);

// Says what is wrong and where the help is. Returns STATUS_TROUBLE.
int command_line_misused(const char *command, const char *problem);
