// capstate summary, infer and graph: what the checker knows of a program.
#include <string.h>

#include "analysis/base/suggestion.h"
#include "analysis/contracts/print/contract_print.h"
#include "cli/commands/commands.h"
#include "cli/driver/run.h"
#include "cli/report/graphviz.h"
#include "cli/support/escape.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

typedef bool Show(const Run *run, const char *subject);

// Asking about fclose in a home folder should not parse all that is below it.
static PlanFallback fallback_for(const Run *run, const char *subject) {
    Buffer entry = {0};
    bool is_built_in, is_modelled = subject && models_print_entry(run->models, subject, &entry, &is_built_in);
    buffer_free(&entry);
    return is_modelled ? FALLBACK_LAST_CHECK : FALLBACK_FOLDER;
}

static int inspect(const Options *options, WordList inputs, const char *subject, Show *show) {
    Run run;
    bool is_done = run_start(&run, options, inputs) && run_make_plan(&run, fallback_for(&run, subject)) &&
                   run_analyse(&run, true);
    if (is_done) {
        is_done = show(&run, subject) && run_is_complete(&run);
        run_print_stats(&run);
        input_log_print(&run.plan.log, options->stats);
    }
    run_end(&run);
    return is_done ? STATUS_CLEAN : STATUS_TROUBLE;
}

static void put_comment(Buffer *out, const char *text) {
    buffer_puts(out, "// ");
    escape_terminal(out, text);
    buffer_puts(out, "\n");
}

static Atom describe_origin(const Run *run, const ProgramSummary *summary) {
    static const char *const origins[] = {
        [PROGRAM_ANNOTATION] = "from its annotations",
        [PROGRAM_USER_MODEL] = "from a model of yours",
        [PROGRAM_INFERRED] = "inferred from its body",
        [PROGRAM_BUILT_IN_MODEL] = "from the built-in model",
        [PROGRAM_ATTRIBUTES] = "from its attributes",
        [PROGRAM_UNKNOWN] = "unknown: it has no body, annotation or model",
    };
    bool has_place = summary->place.line && summary->origin != PROGRAM_BUILT_IN_MODEL;
    bool is_partly_inferred = summary->has_body && summary->origin < PROGRAM_INFERRED;
    return text_format("%s%s%s: %s%s%s", summary->name, has_place ? " at " : "",
                       has_place ? run_shown_place(run, &summary->place) : "", origins[summary->origin],
                       is_partly_inferred ? "; what they leave open is inferred" : "",
                       summary->over_budget ? "; over budget, so less exact" : "");
}

static bool refuse_function(const Run *run, const char *name) {
    uint32_t count;
    const ProgramSummary *all = program_summaries(run->program, NULL, &count);
    Suggestion suggestion = {.wrong = name};
    for (uint32_t i = 0; i < count; i++)
        suggestion_offer(&suggestion, all[i].name);
    return message_error("there is no function '%s' in %s or in the models%s", name,
                         text_count(run->files_checked, "file"), message_suggestion(suggestion.best));
}

// For a function that none of the files names.
static bool show_model(const Run *run, const char *name) {
    Buffer entry = {0}, text = {0};
    bool is_built_in;
    if (!models_print_entry(run->models, name, &entry, &is_built_in))
        return refuse_function(run, name);
    ProgramSummary summary = {.name = name,
                              .origin = is_built_in ? PROGRAM_BUILT_IN_MODEL : PROGRAM_USER_MODEL};
    put_comment(&text, describe_origin(run, &summary));
    buffer_format(&text, "%s\n", buffer_text(&entry));
    buffer_free(&entry);
    return message_deliver(&text, run->options->output);
}

static bool show_summary(const Run *run, const char *name) {
    uint32_t count;
    const ProgramSummary *summaries = program_summaries(run->program, name, &count);
    if (!count)
        return show_model(run, name);
    Buffer text = {0};
    for (uint32_t i = 0; i < count; i++) {
        put_comment(&text, describe_origin(run, &summaries[i]));
        if (summaries[i].contract) {
            contract_print_brief(&text, summaries[i].name, summaries[i].contract);
            buffer_puts(&text, "\n");
        }
    }
    return message_deliver(&text, run->options->output);
}

// A model goes by the name alone, so it cannot tell apart the functions of several programs.
static bool shares_its_name(const ProgramSummary *summaries, uint32_t count, uint32_t index) {
    const ProgramSummary *own = &summaries[index];
    uint32_t first = index;
    while (first && strcmp(summaries[first - 1].name, own->name) == 0)
        first--;
    for (uint32_t i = first; i < count && strcmp(summaries[i].name, own->name) == 0; i++)
        if (i != index && !summaries[i].is_static)
            return true;
    return false;
}

static bool show_inferred(const Run *run, const char *subject) {
    (void)subject;
    if (!run->files_checked)
        return message_error("no input: there is no C file to infer from");
    uint32_t count;
    const ProgramSummary *summaries = program_summaries(run->program, NULL, &count);
    Buffer text = {0};
    put_comment(&text, "Contracts that capstate inferred. Use them with --model.");
    for (uint32_t i = 0; i < count; i++) {
        const ProgramSummary *summary = &summaries[i];
        if (summary->origin != PROGRAM_INFERRED || summary->is_system || strcmp(summary->name, "main") == 0)
            continue;
        buffer_puts(&text, "\n");
        put_comment(&text, run_shown_place(run, &summary->place));
        if (!summary->is_static && shares_its_name(summaries, count, i))
            buffer_puts(&text, "// defined more than once: ");
        program_print_model(run->program, summary, &text);
        buffer_puts(&text, "\n");
    }
    return message_deliver(&text, run->options->output);
}

static bool show_graph(const Run *run, const char *type) {
    Buffer error = {0};
    return graphviz_write(run->program, type, run->options->format, run->options->output, &error) ||
           message_take_error(&error);
}

int command_summary(const Options *options) {
    if (!options->operands[0])
        return command_line_misused("summary", "'summary' needs the name of a function");
    Options adjusted = *options;
    adjusted.writes_model = true;
    return inspect(&adjusted, options->operands + 1, options->operands[0], show_summary);
}

int command_infer(const Options *options) {
    Options adjusted = *options;
    adjusted.writes_model = true;
    return inspect(&adjusted, options->operands, NULL, show_inferred);
}

int command_graph(const Options *options) {
    if (!options->operands[0])
        return command_line_misused("graph", "'graph' needs the name of a type");
    return inspect(options, options->operands + 1, options->operands[0], show_graph);
}
