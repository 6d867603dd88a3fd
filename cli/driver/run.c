#include "cli/driver/run.h"

#include <stdlib.h>

#include "cli/driver/classify.h"
#include "cli/driver/output_guard.h"
#include "cli/driver/unused_ignores.h"
#include "cli/project/compile_db_search.h"
#include "cli/support/interrupt.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

static bool add_models(Run *run, WordList names, Words *paths) {
    for (; names && *names; names++) {
        Buffer error = {0};
        if (!models_add_file(run->models, path_shown(*names), &error)) {
            message_error_at("%s", buffer_text(&error));
            buffer_free(&error);
            return false;
        }
        VEC_PUSH(*paths, path_join(path_current(), *names));
    }
    return true;
}

bool run_start(Run *run, const Options *options, WordList inputs) {
    *run = (Run){.options = options, .inputs = inputs, .models = models_create()};
    if (!config_load(&run->config, compile_db_search_start(inputs, options->changed)))
        return false;
    Words paths = {0};
    bool are_read = add_models(run, run->config.models, &paths) && add_models(run, options->models, &paths);
    run->frontend = (Frontend){.root = run->config.root,
                               .models = words_finish(&paths),
                               .staged = &run->staged,
                               .jobs = options->jobs};
    return are_read && output_guard_check_all(run);
}

bool run_find_compiler(Run *run) {
    return run->frontend.toolchain.plugin || toolchain_find(&run->frontend.toolchain, run->options->cc);
}

static void pass_notice(void *context, const char *line) {
    (void)context;
    message_info("%s", line);
}

const char *run_store_path(const Run *run) {
    return run->options->db ? run->options->db : path_shown(path_join(run->config.root, STORE_DEFAULT_PATH));
}

bool run_open_store(Run *run) {
    if (run->options->no_db || run->store)
        return true;
    Buffer error = {0};
    run->store = store_open(
        &(StoreOptions){.path = run_store_path(run), .root = run->config.root, .notice = pass_notice},
        &error);
    return run->store || message_take_error(&error);
}

PlanRequest run_plan_request(const Run *run) {
    return (PlanRequest){.inputs = run->inputs,
                         .libraries = run->options->libraries,
                         .named_database = run->options->database,
                         .flags = run->options->after_dashes,
                         .config = &run->config,
                         .store = run->store,
                         .changes = &run->changes};
}

// The store is opened as late as can be, so that a run with nothing to check leaves no cache behind.
bool run_make_plan(Run *run, PlanFallback fallback) {
    PlanRequest request = run_plan_request(run);
    request.fallback = fallback;
    if (!compile_db_search(&request))
        return false;
    if ((request.database || (fallback != FALLBACK_NONE && path_exists(run_store_path(run)))) &&
        !run_open_store(run))
        return false;
    request.store = run->store;
    if (!plan_make(&run->plan, &request))
        return false;
    return !(run->plan.compiles.count || run->plan.ir_files.count) || run_open_store(run);
}

static void show_progress(void *context, uint32_t done, uint32_t total) {
    const Run *run = context;
    if (run->staged.copies)
        interrupt_attend();
    message_progress("checking", done, total);
}

static void recall_report(Run *run, const ProgramOptions *options) {
    uint32_t count;
    ProgramUnit *list = ir_loader_list(&run->loader, &count);
    run->report = store_find_report(run->store, options, list, count);
    free(list);
}

static void solve(Run *run, const ProgramOptions *options) {
    ir_loader_read_stored(&run->loader);
    uint32_t count;
    ProgramUnit *list = ir_loader_list(&run->loader, &count);
    run->program = program_new(options);
    for (uint32_t i = 0; i < count; i++)
        program_add(run->program, &list[i]);
    free(list);
    run->report = store_run(run->store, run->program);
    message_end_progress();
}

static bool is_strict(const Run *run) {
    return run->options->strict || run->config.strict;
}

bool run_shows_possible(const Run *run) {
    return run->options->possible || run->config.possible || is_strict(run);
}

static void fail_partly_checked(Run *run) {
    for (uint32_t i = 0; i < run->report->over_budget_count; i++) {
        const ProgramFunctionName *function = &run->report->over_budget[i];
        if (function->is_partial)
            failures_add(
                &run->plan.failures, path_join(run->config.root, function->place.file),
                text_format("only a part of '%s' was checked: it has too many paths", function->name), NULL);
    }
}

bool run_analyse(Run *run, bool needs_program) {
    if (run->plan.compiles.count && !run_find_compiler(run))
        return false;
    ProgramOptions options = {.models = run->models,
                              .jobs = run->options->jobs,
                              .strict = is_strict(run),
                              .progress = show_progress,
                              .context = run};
    run->loader = (IrLoader){.frontend = &run->frontend, .store = run->store};
    ir_loader_load(&run->loader, &run->plan, run->models);
    if (!needs_program && !run->options->unused_ignores && !run->loader.parsed)
        recall_report(run, &options);
    if (!run->report)
        solve(run, &options);
    if (run->options->unused_ignores) {
        run->report = unused_ignores_report(run->report, &run->loader, &options, &run->arena);
        message_end_progress();
    }
    run->files_checked = classify_inputs(&run->loader, &run->config, &run->plan, &run->changes);
    fail_partly_checked(run);
    failures_print(&run->plan.failures);
    for (uint32_t i = 0; i < run->report->error_count; i++)
        message_line("%s", run->report->errors[i]);
    return output_guard_check_all(run);
}

bool run_is_complete(const Run *run) {
    return !run->plan.failures.count && !run->report->error_count;
}

Atom run_shown_place(const Run *run, const FindingPlace *place) {
    return text_format("%s:%u", path_shown(path_join(run->config.root, place->file)), place->line);
}

void run_print_stats(const Run *run) {
    if (!run->options->stats)
        return;
    const ProgramReport *report = run->report;
    const Plan *plan = &run->plan;
    const struct {
        const char *name;
        uint32_t value;
    } lines[] = {
        {"files parsed", run->loader.parsed},
        {"files reused", run->loader.reused + run->loader.ir_files.count},
        {"files failed", plan->failures.count},
        {"files skipped", plan->log.skipped.count},
        {"functions analysed", report->stats.functions_analysed},
        {"functions reused", report->stats.functions_reused},
        {"functions over budget", report->over_budget_count},
        {"blocks unreached", report->stats.unreached},
        {"places unproven", report->stats.doubts},
        {"findings ignored", report->stats.ignored},
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        message_line("%s: %u", lines[i].name, lines[i].value);
    for (uint32_t i = 0; i < report->over_budget_count; i++)
        message_line("over budget: %s (%s)", report->over_budget[i].name,
                     run_shown_place(run, &report->over_budget[i].place));
}

void run_end(Run *run) {
    if (run->program)
        program_free(run->program);
    store_close(run->store);
    ir_loader_free(&run->loader);
    plan_free(&run->plan);
    changes_free(&run->changes);
    staged_close(&run->staged);
    models_free(run->models);
    arena_free(&run->arena);
}
