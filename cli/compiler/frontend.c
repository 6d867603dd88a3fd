#include "cli/compiler/frontend.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "analysis/ir/image.h"
#include "cli/compiler/flags.h"
#include "cli/compiler/plugin_protocol.h"
#include "cli/support/atom_set.h"
#include "cli/support/encoding.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/process.h"
#include "cli/support/text.h"

typedef struct Job {
    Parse *parse;
    WordList flags; // the compile's, less those that Clang has refused
    off_t size;
} Job;

typedef struct Queue {
    const Frontend *frontend;
    ParseHandler *on_success;
    void *context;
    Job *jobs;
    uint32_t count, started, done;
    VEC(uint32_t) again;
    AtomSet unknown_flags; // which no later job need try
} Queue;

// Clang's messages name the source as it is given here.
static Atom source_argument(const Compile *compile) {
    const char *shown = compile->directory == path_current() ? path_shown(compile->source) : compile->source;
    return *shown == '-' || *shown == '@' ? compile->source : atom_of(shown);
}

static void add_arguments(const Frontend *frontend, const Compile *compile, Atom root, Words *arguments) {
    const Toolchain *toolchain = &frontend->toolchain;
    // -w leaves the warnings that are errors by default, such as newer Clangs' about old C.
    words_add_all(arguments, (Atom[]){toolchain->compiler, "-fsyntax-only", "-w", "-Wno-everything",
                                      "-ferror-limit=5", "-fno-crash-diagnostics", NULL});
    words_add(arguments, text_format("-fplugin=%s", toolchain->plugin));
    words_add(arguments, text_format(PLUGIN_ARGUMENT PLUGIN_ROOT "%s", root));
    for (WordList model = frontend->models; *model; model++)
        words_add(arguments, text_format(PLUGIN_ARGUMENT PLUGIN_MODEL "%s", *model));
    flags_pass(compile->flags, arguments);
    // Last of all, so that the project's own copy of capstate.h wins.
    words_add_all(arguments, (Atom[]){"-idirafter", toolchain->include, NULL});
    words_add_all(arguments, (Atom[]){"-x", text_ends(compile->source, ".i") ? "cpp-output" : "c", NULL});
    words_add(arguments, source_argument(compile));
}

WordList frontend_arguments(const Frontend *frontend, const Compile *compile) {
    Words arguments = {0};
    add_arguments(frontend, compile, frontend->root, &arguments);
    return words_finish(&arguments);
}

static Process process_for(const Frontend *frontend, Compile compile, const char *extra) {
    const Staged *staged = frontend->staged;
    Words arguments = {0};
    if (staged_differs(staged, compile.source) && !path_exists(compile.source)) {
        // The driver insists on a source that exists, so a staged one that has been removed is read as its
        // copy.
        Atom folder = path_folder(compile.source);
        compile.source = staged_copy_of(staged, compile.source);
        add_arguments(frontend, &compile, staged_copy_of(staged, frontend->root), &arguments);
        words_add_all(&arguments, (Atom[]){"-iquote", folder, NULL});
    } else {
        add_arguments(frontend, &compile, frontend->root, &arguments);
    }
    words_add_all(&arguments, staged->flags);
    words_add_all(&arguments, (Atom[]){PLUGIN_ARGUMENT PLUGIN_EMIT PROCESS_CHANNEL, extra, NULL});
    return (Process){.arguments = words_finish(&arguments), .directory = compile.directory};
}

static WordList without(WordList flags, const AtomSet *many, Atom one) {
    Words kept = {0};
    for (; *flags; flags++)
        if (*flags != one && !atom_set_has(many, *flags))
            VEC_PUSH(kept, *flags);
    return words_finish(&kept);
}

static bool next_job(void *context, Process *process) {
    Queue *queue = context;
    if (!queue->again.count && queue->started == queue->count)
        return false;
    uint32_t index = queue->again.count ? queue->again.at[--queue->again.count] : queue->started++;
    Job *job = &queue->jobs[index];
    Compile compile = job->parse->compile;
    compile.flags = job->flags = without(job->flags, &queue->unknown_flags, NULL);
    *process = process_for(queue->frontend, compile, NULL);
    process->tag = index;
    return true;
}

static bool drop_rejected_flags(Queue *queue, Job *job, const char *messages) {
    WordList tried = job->flags;
    for (Atom flag; (flag = flags_find_rejected(job->flags, messages));) {
        if (strstr(messages, text_format("unknown argument: '%s'", flag)))
            atom_set_add(&queue->unknown_flags, flag);
        job->flags = without(job->flags, &queue->unknown_flags, flag);
    }
    return job->flags != tried;
}

// The frames of a stack dump have addresses that differ from run to run.
static Atom without_stack_frames(const char *messages) {
    static const char *const starts[] = {"\n #0 ", "\n#0 ", "\nStack dump without symbol names"};
    size_t length = strlen(messages);
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        const char *start = strstr(messages, starts[i]);
        if (start && (size_t)(start - messages) < length)
            length = (size_t)(start - messages);
    }
    return intern_bytes(messages, length);
}

static const char *reason_in_source(Atom source) {
    Buffer content = {0};
    const char *reason = "it did not compile";
    if (!path_read(source, &content))
        reason = strerror(errno);
    else if (encoding_is_utf16(&content))
        reason = "it is in UTF-16, which C compilers do not read; save it as UTF-8";
    buffer_free(&content);
    return reason;
}

static const char *reason_for(const Process *process, Atom source) {
    if (process->start_error)
        return text_format("cannot run %s: %s", process->arguments[0], strerror(process->start_error));
    if (process->signal)
        return text_format("Clang crashed on it (%s)", strsignal(process->signal));
    if (strstr(buffer_text(&process->errors), "\nStack dump:"))
        return "Clang crashed on it";
    const char *cause = strstr(buffer_text(&process->errors), PLUGIN_NOT_CHECKED);
    if (cause) {
        cause += strlen(PLUGIN_NOT_CHECKED);
        return intern_bytes(cause, strcspn(cause, "\n"));
    }
    return process->status ? reason_in_source(source) : "the plugin gave no result for it";
}

static const char *take_output(Parse *parse, Buffer *channel) {
    parse->output = *channel;
    *channel = (Buffer){0};
    parse->image_size = ir_image_size(parse->output.bytes, parse->output.size);
    const char *problem = ir_image_read(parse->output.bytes, parse->image_size, &parse->unit);
    return problem ? text_format("the plugin's result is unusable: %s", problem) : NULL;
}

static Atom list_refused(WordList all, WordList taken) {
    Buffer list = {0};
    for (; *all; all++)
        if (*all == *taken)
            taken++;
        else if (!flags_only_shape_code(*all))
            buffer_format(&list, "%s ", text_for_shell(*all));
    Atom text = list.size ? atom_of(list.bytes) : NULL;
    buffer_free(&list);
    return text;
}

static void job_finished(void *context, Process *process) {
    Queue *queue = context;
    Job *job = &queue->jobs[process->tag];
    Parse *parse = job->parse;
    const char *messages = buffer_text(&process->errors), *reason;
    if (process_succeeded(process) && process->channel.size) {
        reason = take_output(parse, &process->channel);
    } else if (drop_rejected_flags(queue, job, messages)) {
        VEC_PUSH(queue->again, process->tag);
        return;
    } else {
        reason = reason_for(process, parse->compile.source);
    }
    parse->refused = list_refused(parse->compile.flags, job->flags);
    if (reason) {
        parse->reason = atom_of(reason);
        parse->messages = without_stack_frames(messages);
        parse->compile.flags = job->flags;
    } else if (queue->on_success) {
        queue->on_success(queue->context, parse);
    }
    message_progress("parsing", ++queue->done, queue->count);
}

static int larger_first(const void *left, const void *right) {
    const Job *a = left, *b = right;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return strcmp(a->parse->compile.source, b->parse->compile.source);
}

void frontend_run(const Frontend *frontend, Parse *const *parses, uint32_t count, ParseHandler *on_success,
                  void *context) {
    if (!count)
        return;
    Queue queue = {.frontend = frontend,
                   .on_success = on_success,
                   .context = context,
                   .jobs = memory_zeroed(count, sizeof *queue.jobs),
                   .count = count};
    for (uint32_t i = 0; i < count; i++) {
        struct stat status;
        queue.jobs[i] = (Job){parses[i], parses[i]->compile.flags,
                              stat(parses[i]->compile.source, &status) == 0 ? status.st_size : 0};
    }
    qsort(queue.jobs, count, sizeof *queue.jobs, larger_first);
    setenv("LLVM_DISABLE_SYMBOLIZATION", "1", 0); // naming a crash's frames takes seconds
    message_progress("parsing", 0, count);
    process_run_queue(&(ProcessQueue){next_job, job_finished, &queue},
                      frontend->jobs < count ? frontend->jobs : count);
    message_end_progress();
    names_free(&queue.unknown_flags);
    free(queue.again.at);
    free(queue.jobs);
}

Atom frontend_trace_headers(const Frontend *frontend, const Compile *compile) {
    Process process = process_for(frontend, *compile, "-H");
    process_run(&process);
    Atom messages = atom_of(buffer_text(&process.errors));
    process_free(&process);
    return messages;
}

// -H prints each header on a line of its own, after a dot for each level of nesting.
void frontend_list_headers(const char *trace, Atom directory, Words *headers) {
    for (const char *line = trace; *line; line += strcspn(line, "\n"), line += *line != '\0') {
        const char *name = line + strspn(line, ".");
        if (name > line && *name++ == ' ')
            words_add(headers, path_join(directory, intern_bytes(name, strcspn(name, "\n"))));
    }
}
