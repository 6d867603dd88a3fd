#include "cli/project/intercept.h"

#include <errno.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "analysis/base/table.h"
#include "cli/support/atom_set.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

typedef enum StepKind {
    STEP_OTHER,
    STEP_COMPILER,
    STEP_UNKNOWN_COMPILER, // has a compiler's arguments and another name
    STEP_CC1,              // GCC's compiler proper
    STEP_LINKER,           // or an archiver
    STEP_COPIER,           // gives a product another name
} StepKind;

typedef struct Step {
    StepKind kind;
    Atom directory;
    Flags flags;
    struct timespec start; // zero if the record does not say
    bool is_nested;        // a compiler ran it, perhaps on temporary files
    bool is_kept;          // what it made is still there, or went into something that is
} Step;

typedef struct Reader {
    CompileDb *database;
    VEC(Step) steps;
    Table inside_compiler; // by process id
    AtomSet seen;          // the sources that are accounted for
} Reader;

static bool has_word(WordList words, const char *word) {
    while (*words && strcmp(*words, word) != 0)
        words++;
    return *words != NULL;
}

static StepKind kind_of(WordList command) {
    static const char *const linkers[] = {"ar", "ld", "ld.*", "gcc-ar*", "llvm-ar*", NULL};
    bool is_launched = flags_is_launcher(*command) && strcmp(path_name(*command), "env") != 0;
    const char *name = path_name(command[is_launched && command[1]]);
    if (strcmp(name, "cc1") == 0)
        return STEP_CC1;
    if (flags_is_compiler(name))
        return STEP_COMPILER;
    if (text_is_among(name, linkers) || text_ends(name, "-ar") || text_ends(name, "-ld"))
        return STEP_LINKER;
    if (text_is_among(name, (const char *[]){"mv", "cp", "install", NULL}) || text_ends(name, "objcopy"))
        return STEP_COPIER;
    for (WordList word = command; *word; word++)
        if (text_ends(*word, ".c") && has_word(command, "-c") && has_word(command, "-o"))
            return STEP_UNKNOWN_COMPILER;
    return STEP_OTHER;
}

// As "2024-01-31T12:00:00.123456Z".
static struct timespec time_of(const char *text) {
    struct tm parts = {0};
    const char *rest = text ? strptime(text, "%Y-%m-%dT%H:%M:%S", &parts) : NULL;
    if (!rest)
        return (struct timespec){0};
    return (struct timespec){timegm(&parts), *rest == '.' ? (long)(strtod(rest, NULL) * 1e9) : 0};
}

// A step for each file, since with a folder as the target each has an output of its own.
static void add_copies(Reader *reader, Step step, WordList command) {
    WordList last = command;
    while (last[1])
        last++;
    bool is_into_folder = path_is_folder(path_join(step.directory, *last));
    for (WordList word = command + 1; word < last; word++) {
        if (**word == '-')
            continue;
        Words operand = {0};
        words_add(&operand, *word);
        step.flags = (Flags){.operands = words_finish(&operand),
                             .output = is_into_folder ? path_join(*last, path_name(*word)) : *last};
        VEC_PUSH(reader->steps, step);
    }
}

static void add_step(Reader *reader, const json_t *started, const char *time) {
    const json_t *execution = json_object_get(started, "execution"),
                 *arguments = json_object_get(execution, "arguments");
    const char *directory = json_string_value(json_object_get(execution, "working_dir"));
    Words words = {0};
    for (size_t i = 0; i < json_array_size(arguments); i++) {
        const char *word = json_string_value(json_array_get(arguments, i));
        words_add(&words, word ? word : "");
    }
    WordList command = words_finish(&words);
    if (!directory || !*command)
        return;
    uint64_t id = json_integer_value(json_object_get(started, "pid")),
             parent = json_integer_value(json_object_get(started, "ppid"));
    Step step = {.kind = kind_of(command),
                 .start = time_of(time),
                 .is_nested = table_get(&reader->inside_compiler, parent) != NULL};
    *table_place(&reader->inside_compiler, id) = step.is_nested || step.kind == STEP_COMPILER ? reader : NULL;
    if (step.kind == STEP_OTHER)
        return;
    step.directory = path_folder(path_of_file(directory, "x"));
    if (step.kind == STEP_COPIER) {
        add_copies(reader, step, command);
        return;
    }
    step.flags = flags_of_command(command, step.directory);
    bool is_inner_clang = step.flags.language && strcmp(step.flags.language, "none") == 0;
    if (!step.flags.only_preprocesses && !is_inner_clang)
        VEC_PUSH(reader->steps, step);
}

// A line for each event, of which only the starts matter. Returns what is wrong, or NULL.
static const char *read_steps(Reader *reader, FILE *file) {
    const char *problem = "it has no command that capstate can read; capstate needs Bear 3.1";
    char *line = NULL;
    size_t room = 0;
    for (uint32_t number = 1; getline(&line, &room, file) > 0; number++) {
        json_error_t error;
        json_t *event = json_loads(line, 0, &error);
        if (!event) {
            problem = text_format("line %u: %s", number, error.text);
            break;
        }
        const json_t *started = json_object_get(event, "started");
        if (started) {
            add_step(reader, started, json_string_value(json_object_get(event, "timestamp")));
            problem = NULL;
        }
        json_decref(event);
    }
    free(line);
    return problem;
}

static Atom output_of(const Step *step, const char *operand) {
    if (step->flags.output || !step->flags.does_not_link)
        return path_of_file(step->directory, step->flags.output ? step->flags.output : "a.out");
    const char *name = path_name(operand), *ending = strrchr(name, '.');
    return path_join(step->directory,
                     text_format("%.*s.o", (int)(ending ? (size_t)(ending - name) : strlen(name)), name));
}

// The last to write a file is the one whose product it is. An archive is among its command's operands.
static void find_kept(Reader *reader) {
    AtomSet used = {0}, written = {0};
    for (uint32_t i = reader->steps.count; i-- > 0;) {
        Step *step = &reader->steps.at[i];
        if (step->is_nested)
            continue;
        for (WordList word = step->flags.operands; *word; word++) {
            bool is_archive = step->kind == STEP_LINKER && !step->flags.output;
            if (is_archive && !text_ends(*word, ".a"))
                continue;
            Atom output = is_archive ? path_of_file(step->directory, *word) : output_of(step, *word);
            step->is_kept |=
                atom_set_has(&used, output) || (atom_set_add(&written, output) && path_is_file(output));
        }
        for (WordList word = step->flags.operands; step->is_kept && *word; word++)
            atom_set_add(&used, path_of_file(step->directory, *word));
    }
    names_free(&used);
    names_free(&written);
}

// Builds try the compiler out on sources that they then throw away, with all that came of them.
static void add_lost(Reader *reader, const Step *step, Atom file, const char *reason) {
    if (step->is_kept && !compile_db_is_probe(file, step->directory))
        failures_add(&reader->database->failures, file, reason, NULL);
    else
        input_log_skip(&reader->database->log, file, INPUT_LOG_PROBE);
}

static bool is_later(struct timespec a, struct timespec b) {
    return a.tv_sec != b.tv_sec ? a.tv_sec > b.tv_sec : a.tv_nsec > b.tv_nsec;
}

// Both times, since a file may be dated in the future, and a new mode alone changes nothing.
static bool was_written_since(const Step *step, Atom source) {
    struct stat status;
    return step->start.tv_sec && stat(source, &status) == 0 && is_later(status.st_mtim, step->start) &&
           is_later(status.st_ctim, step->start);
}

static void add_source(Reader *reader, const Step *step, const char *operand) {
    bool is_stream = strcmp(operand, "-") == 0 || path_is_stream(path_join(step->directory, operand));
    bool is_c = flags_mean_c(&step->flags, operand);
    Atom source = path_of_file(step->directory, operand);
    if (step->is_nested && (is_stream || !is_c || !path_exists(source)))
        return;
    if (is_stream && is_c && strcmp(operand, "/dev/null") != 0)
        add_lost(reader, step, output_of(step, operand),
                 "it was compiled from standard input or a pipe, which cannot be read again");
    if (is_stream)
        return;
    atom_set_add(&reader->seen, source);
    if (is_c && step->is_kept && was_written_since(step, source))
        input_log_warn(&reader->database->log, source,
                       "it was written again after a compile of it, and only its last content was checked");
    if (is_c && !path_exists(source))
        add_lost(reader, step, source,
                 "the build compiled it and then removed it; in a Makefile, '.SECONDARY:' keeps it");
    else
        compile_db_add(reader->database, source, step->directory, &step->flags);
}

static void add_compiler(Reader *reader, const Step *step) {
    const Flags *flags = &step->flags;
    bool has_source = false;
    for (size_t i = 0; flags->operands[i]; i++) {
        const char *operand = flags->operands[i], *language = flags->languages[i];
        if (flags_is_source(operand) ||
            (*language && !flags_is_link_input(operand) && strcmp(language, "c++") != 0)) {
            add_source(reader, step, operand);
            has_source = true;
        }
    }
    if (has_source || !flags->problem || step->is_nested)
        return;
    // Ninja removes response files, and those of links are harmless.
    Atom name = flags->output ? output_of(step, "") : step->directory;
    if (flags->does_not_link)
        failures_add(&reader->database->failures, name, flags->problem, NULL);
    else
        input_log_skip(&reader->database->log, name, "made by a command whose response file is gone");
}

// These only tell of sources that no known compiler's command line has shown.
static void add_unseen(Reader *reader, const Step *step) {
    for (WordList word = step->flags.operands; *word; word++) {
        Atom source = path_of_file(step->directory, *word);
        if (!text_ends(source, ".c") || !path_is_file(source) || atom_set_has(&reader->seen, source))
            continue;
        if (step->kind == STEP_CC1)
            failures_add(&reader->database->failures, source,
                         "the build compiled it, with a command line that cannot be read any more", NULL);
        else if (step->flags.output && flags_is_link_input(step->flags.output))
            add_source(reader, step, *word);
    }
}

static void add_all(Reader *reader) {
    find_kept(reader);
    for (StepKind kind = STEP_COMPILER; kind <= STEP_CC1; kind++)
        for (const Step *step = reader->steps.at; step != VEC_END(reader->steps); step++)
            if (step->kind == kind)
                (kind == STEP_COMPILER ? add_compiler : add_unseen)(reader, step);
    compile_db_finish(reader->database);
}

bool intercept_read(CompileDb *database, Atom path) {
    *database = (CompileDb){.path = path};
    FILE *file = fopen(path, "re");
    if (!file)
        return message_error("Bear recorded nothing, so nothing was checked: %s", strerror(errno));
    Reader reader = {.database = database};
    const char *problem = read_steps(&reader, file);
    fclose(file);
    if (!problem)
        add_all(&reader);
    free(reader.steps.at);
    table_free(&reader.inside_compiler);
    names_free(&reader.seen);
    return !problem || message_error("cannot use Bear's record of the build: %s", problem);
}
