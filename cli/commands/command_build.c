// capstate build: runs a build under Bear, and checks what it compiled.
//
// The compiles are also kept in COMPILE_DB_OF_BUILD. There `capstate check` and the hook find their flags,
// and a later build that compiles only a few files finds the rest of the program.
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/driver/reporter.h"
#include "cli/project/intercept.h"
#include "cli/support/interrupt.h"
#include "cli/support/output.h"
#include "cli/support/path.h"
#include "cli/support/process.h"
#include "cli/support/text.h"

typedef struct Build {
    Run run;
    Reporter reporter;
    CompileDb database;
    int status; // of the user's command
} Build;

static bool prepare_reporter(Build *build) {
    const Options *options = build->run.options;
    Reporter *reporter = &build->reporter;
    if (!reporter_prepare(reporter, &build->run, options->output ? REPORT_HTML : REPORT_TEXT))
        return false;
    reporter->adds_text = !output_is_stdout(options->output);
    if (reporter->adds_text && reporter->format == REPORT_HTML && !text_ends(options->output, ".html"))
        reporter->path = path_join(options->output, "index.html");
    return true;
}

// Bear preloads a library, and a program with ASan's shared runtime refuses to start behind one. A later
// option wins, so the user's own come last.
static void allow_preloading(void) {
    const char *own = getenv("ASAN_OPTIONS");
    setenv("ASAN_OPTIONS", text_format("verify_asan_link_order=0%s%s", own ? ":" : "", own ? own : ""), 1);
}

static bool run_under_bear(Build *build, Atom bear, Atom record) {
    Words arguments = {0};
    words_add_all(&arguments, (Atom[]){bear, "intercept", "--output", record, "--", NULL});
    words_add_all(&arguments, build->run.options->after_dashes);
    // Bear's parts talk to each other over gRPC, which would otherwise send them to the user's HTTP proxy.
    setenv("no_grpc_proxy", "127.0.0.1,localhost,::1", 0);
    allow_preloading();
    Process process = {.arguments = words_finish(&arguments)};
    process_run_attached(&process, !build->reporter.adds_text && build->reporter.format != REPORT_TEXT);
    build->status = process.start_error ? 0 : process.status;
    if (process.start_error)
        return message_error("cannot run %s: %s", bear, strerror(process.start_error));
    return intercept_read(&build->database, record);
}

static bool record_build(Build *build) {
    const char *program = build->run.options->after_dashes[0];
    Atom bear = path_find_program("bear", NULL);
    if (!bear)
        return message_error("'build' needs Bear, which is not installed (on Debian: apt install bear)");
    if (!path_find_program(program, NULL))
        return message_error("cannot run '%s': there is no such program", program);
    Atom scratch = interrupt_make_scratch();
    if (!scratch)
        return message_error("cannot make a temporary folder: %s", strerror(errno));
    bool is_recorded = run_under_bear(build, bear, path_join(scratch, "events.json"));
    interrupt_remove_scratch();
    return is_recorded;
}

// A compiler's own command line is a whole program, with nothing left over from earlier builds.
static bool names_its_sources(WordList command) {
    for (; *command; command++)
        if (text_ends(*command, ".c"))
            return true;
    return false;
}

static void merge_with_earlier_builds(Build *build) {
    Run *run = &build->run;
    Atom path = path_join(run->config.root, COMPILE_DB_OF_BUILD);
    Compiles *now = &build->database.compiles, all = {0};
    CompileDb earlier = {0};
    if (path_exists(path) && !compile_db_read(&earlier, path, NULL))
        message_info("replacing it with the record of this build");
    if (earlier.path && compile_db_find_other_copy(&earlier, run->config.root))
        compile_db_free(&earlier);
    for (uint32_t i = 0; i < earlier.compiles.count; i++)
        if (!compiles_find(now, earlier.compiles.at[i].source))
            VEC_PUSH(all, earlier.compiles.at[i]);
    bool has_context = all.count && !names_its_sources(run->options->after_dashes);
    if (has_context && !run->options->write_baseline)
        run->changes.kind = CHANGES_REBUILT;
    for (uint32_t i = 0; i < now->count; i++) {
        VEC_PUSH(all, now->at[i]);
        changes_add_file(&run->changes, now->at[i].source);
    }
    compiles_sort(&all);
    Buffer error = {0};
    if (!compile_db_write(&all, path, &error))
        message_warning("%s", buffer_text(&error));
    buffer_free(&error);
    compile_db_free(&earlier);
    free(has_context ? now->at : all.at);
    if (has_context)
        *now = all;
}

static bool analyse(Build *build) {
    Run *run = &build->run;
    if (!run_open_store(run))
        return false;
    if (build->database.compiles.count && run->store && !run->options->db)
        merge_with_earlier_builds(build);
    PlanRequest request = run_plan_request(run);
    request.flags = NULL;
    if (!plan_from_compile_db(&run->plan, &request, &build->database))
        return false;
    if (run->plan.compiles.count || run->plan.failures.count)
        return run_analyse(run, reporter_needs_program(&build->reporter, run));
    // As a failure, this also replaces an earlier report, which would otherwise pass for this build's.
    bool has_excluded = input_log_count_skipped(&run->plan.log, INPUT_LOG_EXCLUDED);
    const char *reason =
        has_excluded ? "every C file that the build compiled is excluded" : "the build compiled no C files";
    failures_add(&run->plan.failures, run->config.root, reason, NULL);
    message_error("%s", reason);
    if (!build->status && !has_excluded)
        message_info("if it is up to date, clean it first, as with 'make clean'");
    return true;
}

int command_build(const Options *options) {
    if (!options->after_dashes || !options->after_dashes[0])
        return command_line_misused("build", "no build command, as in 'capstate build -- make -j8'");
    Build build = {0};
    int status = STATUS_TROUBLE;
    if (run_start(&build.run, options, options->operands) && prepare_reporter(&build) &&
        run_find_compiler(&build.run) && record_build(&build) && analyse(&build))
        status = reporter_deliver(&build.reporter, &build.run);
    if (build.reporter.adds_text && build.run.report && path_is_file(build.reporter.path))
        message_info("the report is in %s", build.reporter.path);
    if (status == STATUS_FINDINGS && !options->status_bugs)
        status = STATUS_CLEAN;
    if (build.status) {
        message_error("the build failed with status %d", build.status);
        status = build.status;
    }
    compile_db_free(&build.database);
    reporter_free(&build.reporter);
    run_end(&build.run);
    return status;
}
