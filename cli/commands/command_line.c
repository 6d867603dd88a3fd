#include "cli/commands/command_line.h"

#include <ctype.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/suggestion.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

enum {
    MOST_JOBS = 1024
};

typedef struct Option {
    char letter;
    const char *name;
    const char *value; // its name in the help; NULL if the option takes none
    const char *help;
} Option;

static const Option table[OPTION_COUNT] = {
    [OPTION_DATABASE] = {'p', NULL, "BUILD_DIR", "the folder of compile_commands.json, or that file"},
    [OPTION_STAGED] = {0, "--staged", NULL, "report on what git has staged, as it is staged"},
    [OPTION_CHANGED] = {0, "--changed", NULL, "report on the FILEs, but know the whole project"},
    [OPTION_LIBRARY] = {0, "--library", "PATH",
                        "know its functions, but do not report on it; may be repeated"},
    [OPTION_FORMAT] = {0, "--format", "FORMAT", "text, json, sarif or html (default: by -o, else text)"},
    [OPTION_GRAPH_FORMAT] = {0, "--format", "FORMAT", "dot, or one of Graphviz's, such as svg or png"},
    [OPTION_OUTPUT] = {'o', "--output", "PATH", "write the result to PATH"},
    [OPTION_BUILD_OUTPUT] = {'o', "--output", "DIR", "also write an HTML report (with --format: that file)"},
    [OPTION_STATUS_BUGS] = {0, "--status-bugs", NULL, "exit with 1 if there are findings"},
    [OPTION_BASELINE] = {0, "--baseline", "FILE", "show only the findings that FILE does not have"},
    [OPTION_NO_BASELINE] = {0, "--no-baseline", NULL, "ignore the baseline that .capstate.yml names"},
    [OPTION_WRITE_BASELINE] = {0, "--write-baseline", "FILE", "record today's findings in FILE"},
    [OPTION_POSSIBLE] = {0, "--possible", NULL, "also report the findings that rest on an assumption"},
    [OPTION_STRICT] = {0, "--strict", NULL, "as --possible, and also what could not be proven"},
    [OPTION_UNUSED_IGNORES] = {0, "--unused-ignores", NULL,
                               "also report each capstate-ignore that silences nothing"},
    [OPTION_MODEL] = {0, "--model", "FILE", "add a .caps model; may be repeated"},
    [OPTION_JOBS] = {'j', "--jobs", "N", "use N cores (default: all)"},
    [OPTION_DB] = {0, "--db", "PATH", "the cache (default: .capstate/cache.db)"},
    [OPTION_NO_DB] = {0, "--no-db", NULL, "use no cache"},
    [OPTION_STATS] = {0, "--stats", NULL, "print what was parsed, analysed, reused and given up on"},
    [OPTION_CC] = {0, "--cc", "CLANG", "the Clang to use (default: clang)"},
    [OPTION_HELP] = {'h', "--help", NULL, "print this help"},
};

typedef struct Parser {
    const Command *command;
    const char *values[OPTION_COUNT]; // "" for a given option that takes none
    Words operands, models, libraries, after_dashes;
    bool has_dashes;
    bool has_failed;
} Parser;

int command_line_misused(const char *command, const char *problem) {
    message_error("%s", problem);
    message_info("see 'capstate %s%s--help'", command, *command ? " " : "");
    return STATUS_TROUBLE;
}

static bool refuse(Parser *parser, const char *problem) {
    if (!parser->has_failed)
        command_line_misused(parser->command->name, problem);
    parser->has_failed = true;
    return false;
}

static bool has_option(const Command *command, OptionId id) {
    return id == OPTION_HELP || (command->options & (1U << id));
}

// Also gives the value that is joined to the option, if any: "-j8", "--db=PATH".
static OptionId find_option(const Command *command, const char *word, const char **joined) {
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        const Option *option = &table[id];
        if (!has_option(command, id))
            continue;
        if (option->letter == word[1] && (option->value || !word[2])) {
            *joined = word[2] ? word + 2 + (word[2] == '=') : NULL;
            return id;
        }
        size_t length = strcspn(word, "=");
        if (option->name && strlen(option->name) == length && text_starts(word, option->name)) {
            *joined = word[length] ? word + length + 1 : NULL;
            return id;
        }
    }
    return OPTION_COUNT;
}

static bool refuse_unknown(Parser *parser, const char *word) {
    Suggestion suggestion = {.wrong = intern_bytes(word, strcspn(word, "="))};
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        if (has_option(parser->command, id) && table[id].name)
            suggestion_offer(&suggestion, table[id].name);
    const char *hint = message_suggestion(suggestion.best);
    if (!suggestion.best && word[1] != '-' && has_option(parser->command, OPTION_DATABASE))
        hint = "; compiler flags go after '--'";
    return refuse(parser, text_format("unknown option '%s'%s", word, hint));
}

// Returns how many words it took, or 0 after an error.
static int take_option(Parser *parser, char *const *at) {
    const char *value;
    OptionId id = find_option(parser->command, at[0], &value);
    if (id == OPTION_COUNT)
        return refuse_unknown(parser, at[0]);
    if (!table[id].value) {
        parser->values[id] = "";
        return value ? refuse(parser, text_format("'%s' takes no value", table[id].name)) : 1;
    }
    int taken = value ? 1 : 2;
    if (!value && at[1] && !text_starts(at[1], "--"))
        value = at[1];
    if (!value || !*value)
        return refuse(parser, text_format("'%s' needs a value: %s", at[0], table[id].value));
    parser->values[id] = value;
    if (id == OPTION_MODEL)
        words_add(&parser->models, value);
    if (id == OPTION_LIBRARY)
        words_add(&parser->libraries, value);
    return taken;
}

// A hook or a shell's pattern hands over "-q.c" as it is. No option has a dot in its name.
static bool is_file_with_a_dash(const Parser *parser, const char *word) {
    const char *joined;
    return !parser->command->wraps_command && path_is_file(word) &&
           (strchr(word, '.') || find_option(parser->command, word, &joined) == OPTION_COUNT);
}

// It reads on after an error, since even a run that fails needs to know its -o.
static bool take_all(Parser *parser, char *const *at) {
    while (*at) {
        bool is_dashes = strcmp(*at, "--") == 0,
             is_option = **at == '-' && (*at)[1] && !is_file_with_a_dash(parser, *at);
        if (is_dashes || (!is_option && parser->command->wraps_command)) {
            parser->has_dashes = true;
            words_add_all(&parser->after_dashes, (const char *const *)at + is_dashes);
            break;
        }
        int taken = is_option ? take_option(parser, at) : 1;
        if (!is_option)
            words_add(&parser->operands, *at);
        at += taken ? taken : 1;
    }
    return !parser->has_failed;
}

static bool read_jobs(Parser *parser, uint32_t *jobs) {
    const char *text = parser->values[OPTION_JOBS];
    if (!text) {
        cpu_set_t cores;
        *jobs = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (uint32_t)CPU_COUNT(&cores) : 1;
        return true;
    }
    char *end;
    unsigned long number = strtoul(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || number == 0)
        return refuse(parser, text_format("'-j' needs a number of 1 or more, not '%s'", text));
    *jobs = number < MOST_JOBS ? (uint32_t)number : MOST_JOBS;
    return true;
}

static bool are_compatible(Parser *parser) {
    static const OptionId exclusive[][2] = {
        {OPTION_DB, OPTION_NO_DB},
        {OPTION_BASELINE, OPTION_NO_BASELINE},
        {OPTION_STAGED, OPTION_CHANGED},
        {OPTION_STAGED, OPTION_WRITE_BASELINE},
        {OPTION_CHANGED, OPTION_WRITE_BASELINE},
        {OPTION_LIBRARY, OPTION_STAGED},
        {OPTION_LIBRARY, OPTION_CHANGED},
    };
    for (size_t i = 0; i < COUNT_OF(exclusive); i++) {
        OptionId a = exclusive[i][0], b = exclusive[i][1];
        if (parser->values[a] && parser->values[b])
            return refuse(parser, text_format("'%s' does not go with '%s'", table[a].name, table[b].name));
    }
    return true;
}

bool command_line_parse(Options *options, const Command *command, char *const *arguments) {
    Parser parser = {.command = command};
    bool is_valid = take_all(&parser, arguments);
    const char *const *values = parser.values;
    WordList after_dashes = words_finish(&parser.after_dashes);
    *options = (Options){
        .operands = words_finish(&parser.operands),
        .after_dashes = parser.has_dashes ? after_dashes : NULL,
        .models = words_finish(&parser.models),
        .libraries = words_finish(&parser.libraries),
        .database = values[OPTION_DATABASE],
        .format = values[OPTION_FORMAT] ? values[OPTION_FORMAT] : values[OPTION_GRAPH_FORMAT],
        .output = values[OPTION_OUTPUT] ? values[OPTION_OUTPUT] : values[OPTION_BUILD_OUTPUT],
        .baseline = values[OPTION_BASELINE],
        .write_baseline = values[OPTION_WRITE_BASELINE],
        .db = values[OPTION_DB],
        .cc = values[OPTION_CC],
        .staged = values[OPTION_STAGED],
        .changed = values[OPTION_CHANGED],
        .status_bugs = values[OPTION_STATUS_BUGS],
        .no_baseline = values[OPTION_NO_BASELINE],
        .possible = values[OPTION_POSSIBLE],
        .strict = values[OPTION_STRICT],
        .unused_ignores = values[OPTION_UNUSED_IGNORES],
        .no_db = values[OPTION_NO_DB],
        .stats = values[OPTION_STATS],
        .help = values[OPTION_HELP],
    };
    return is_valid && read_jobs(&parser, &options->jobs) && are_compatible(&parser);
}

static Atom spelling(const Option *option) {
    Atom letter = option->letter ? text_format("-%c%s", option->letter, option->name ? ", " : "") : "    ";
    return text_format("%s%s %s", letter, option->name ? option->name : "",
                       option->value ? option->value : "");
}

void command_line_print_help(Buffer *out, const Command *command) {
    buffer_format(out, "usage: capstate %s %s\n\n%s.\n\n%s\noptions:\n", command->name, command->usage,
                  command->summary, command->details);
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        if (has_option(command, id))
            buffer_format(out, "  %-26s %s\n", spelling(&table[id]), table[id].help);
}
