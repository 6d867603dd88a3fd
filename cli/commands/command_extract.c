// capstate extract: one file's IR and its dependency file, as a step of the user's build.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "analysis/ir/inputs.h"
#include "cli/commands/commands.h"
#include "cli/compiler/flags.h"
#include "cli/driver/classify.h"
#include "cli/driver/output_guard.h"
#include "cli/driver/run.h"
#include "cli/project/compile_db_search.h"
#include "cli/support/message.h"
#include "cli/support/output.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

static void put_make_word(Buffer *out, const char *path) {
    while (text_starts(path, "./"))
        path += 2;
    for (; *path; path++) {
        if (strchr(" \t#:", *path))
            buffer_puts(out, "\\");
        else if (*path == '$')
            buffer_puts(out, "$");
        buffer_append(out, path, 1);
    }
}

static void add_inputs(const Parse *parse, Words *needed) {
    const char *at = parse->output.bytes + parse->image_size, *end = parse->output.bytes + parse->output.size;
    for (IrInput input; ir_inputs_next(&at, end, &input);)
        if (input.kind == IR_INPUT_FILE)
            words_add(needed, path_shown(input.path));
}

// Each prerequisite also gets an empty rule, as with -MP, so that deleting a header does not stop Make.
static bool write_dependencies(const Run *run, Words *needed, const char *path) {
    for (WordList model = run->frontend.models; *model; model++)
        words_add(needed, path_shown(*model));
    if (run->config.path)
        words_add(needed, path_shown(run->config.path));
    words_add(needed, path_shown(run->frontend.toolchain.plugin));
    words_sort(needed);
    Buffer text = {0};
    put_make_word(&text, run->options->output);
    buffer_puts(&text, ":");
    for (uint32_t i = 0; i < needed->count; i++) {
        buffer_puts(&text, " \\\n  ");
        put_make_word(&text, needed->at[i]);
    }
    buffer_puts(&text, "\n");
    for (uint32_t i = 0; i < needed->count; i++) {
        put_make_word(&text, needed->at[i]);
        buffer_puts(&text, ":\n");
    }
    return message_deliver(&text, path);
}

static const char *dependency_file(const Options *options) {
    const char *named = flags_clean(options->after_dashes, path_current(), path_current()).dependency_file;
    if (named || output_is_stdout(options->output) || path_is_stream(options->output))
        return named;
    return text_format("%s.d", options->output);
}

static bool extract(Run *run) {
    Plan *plan = &run->plan;
    Buffer images = {0};
    Words needed = {0};
    run->loader = (IrLoader){.frontend = &run->frontend};
    ir_loader_load(&run->loader, plan, run->models);
    for (uint32_t i = 0; i < plan->compiles.count; i++) {
        const Parse *parse = ir_loader_parse(&run->loader, i);
        classify_dropped_flags(parse, &plan->log);
        if (parse->reason) {
            failures_add(&plan->failures, parse->compile.source, parse->reason, parse->messages);
        } else {
            buffer_append(&images, parse->output.bytes, parse->image_size);
            add_inputs(parse, &needed);
        }
    }
    input_log_sort(&plan->log);
    input_log_print(&plan->log, true);
    failures_print(&plan->failures);
    const char *dependencies = dependency_file(run->options);
    bool is_done = !plan->failures.count && output_guard_check_all(run) &&
                   output_guard_check(run, dependencies, "-MF") &&
                   (!dependencies || write_dependencies(run, &needed, dependencies)) &&
                   message_deliver(&images, run->options->output);
    buffer_free(&images);
    free(needed.at);
    return is_done;
}

static const char *find_misuse(const Options *options) {
    const char *source = options->operands[0], *output = options->output;
    if (!source || options->operands[1] || path_is_folder(source) || text_ends(source, ".ir"))
        return "'extract' takes one C file";
    if (!output)
        return "'extract' needs -o FILE.ir";
    return NULL;
}

int command_extract(const Options *options) {
    const char *misuse = find_misuse(options);
    if (misuse)
        return command_line_misused("extract", misuse);
    Run run;
    bool is_done = run_start(&run, options, options->operands) && run_find_compiler(&run);
    if (is_done) {
        run.config.exclude = NULL; // the build asks for this file; `check` leaves its findings out
        PlanRequest request = run_plan_request(&run);
        bool has_all_flags = options->after_dashes && !options->database;
        is_done =
            (has_all_flags || compile_db_search(&request)) && plan_make(&run.plan, &request) && extract(&run);
    }
    // An old result would be checked as if it were the source's.
    if (!is_done && text_ends(options->output, ".ir") && path_is_file(options->output))
        unlink(options->output);
    run_end(&run);
    return is_done ? STATUS_CLEAN : STATUS_TROUBLE;
}
