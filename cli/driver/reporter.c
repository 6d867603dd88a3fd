#include "cli/driver/reporter.h"

#include <stdlib.h>

#include "cli/driver/record_baseline.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

typedef VEC(Finding) Findings;
typedef VEC(ReportFailure) ReportFailures;

bool reporter_prepare(Reporter *reporter, const Run *run, ReportFormat default_format) {
    const Options *options = run->options;
    *reporter = (Reporter){.path = options->output};
    reporter->format = options->format ? report_format_named(options->format)
                                       : report_format_of_path(options->output, default_format);
    if (reporter->format == REPORT_FORMAT_COUNT)
        return message_error("unknown format '%s'; the formats are text, json, sarif and html",
                             options->format);
    if (reporter->format != REPORT_HTML && options->output && report_path_is_folder(options->output))
        return message_error("%s is a folder, and only an HTML report goes into one; name a file",
                             options->output);
    const char *name = options->baseline;
    if (!name && run->config.baseline && !options->no_baseline)
        name = path_shown(run->config.baseline);
    if (!name || options->write_baseline)
        return true;
    Buffer error = {0};
    reporter->baseline = baseline_read(name, &error);
    return reporter->baseline || message_take_error(&error);
}

bool reporter_needs_program(const Reporter *reporter, const Run *run) {
    return reporter->format == REPORT_HTML || run->options->write_baseline;
}

void reporter_free(Reporter *reporter) {
    if (reporter->baseline)
        baseline_free(reporter->baseline);
    *reporter = (Reporter){0};
}

static void keep_configured(const Run *run, Findings *kept) {
    const Config *config = &run->config;
    for (uint32_t i = 0; run->report && i < run->report->finding_count; i++) {
        const Finding *finding = &run->report->findings[i];
        Atom file = path_join(config->root, finding->place.file);
        if (!config->is_disabled[finding->rule] && !config_excludes(config, file) &&
            !atom_set_has(&run->plan.library_files, file))
            VEC_PUSH(*kept, *finding);
    }
}

static void keep_changed(const Run *run, Report *report, Findings *kept) {
    for (uint32_t i = 0; i < report->finding_count; i++)
        if (changes_cover_finding(&run->changes, run->config.root, &report->findings[i]))
            VEC_PUSH(*kept, report->findings[i]);
    report->findings = kept->at;
    report->finding_count = kept->count;
}

static const char *name_in_report(const Run *run, Atom file) {
    return file == run->config.root ? "" : path_from(run->config.root, file);
}

static ReportFailures list_entries(const Run *run, const InputLogEntries *entries) {
    ReportFailures list = {0};
    for (uint32_t i = 0; i < entries->count; i++)
        VEC_PUSH(list, (ReportFailure){name_in_report(run, entries->at[i].file), entries->at[i].reason});
    return list;
}

static void list_failures(const Run *run, ReportFailures *list) {
    for (uint32_t i = 0; i < run->plan.failures.count; i++) {
        const Failure *failure = &run->plan.failures.at[i];
        VEC_PUSH(*list, (ReportFailure){name_in_report(run, failure->file), failure->reason});
    }
    for (uint32_t i = 0; run->report && i < run->report->error_count; i++)
        VEC_PUSH(*list, (ReportFailure){"", run->report->errors[i]});
}

static bool write_report(const Report *report, ReportFormat format, const char *path) {
    Buffer error = {0};
    return report_write(report, format, path, &error) || message_take_error(&error);
}

static bool write_reports(const Reporter *reporter, const Report *report, bool is_quiet) {
    bool is_text_on_screen = reporter->format == REPORT_TEXT && !reporter->path;
    if (reporter->adds_text && !is_quiet && !write_report(report, REPORT_TEXT, NULL))
        return false;
    return (is_quiet && is_text_on_screen) || write_report(report, reporter->format, reporter->path);
}

static void print_totals(const Run *run, const Report *report) {
    const Plan *plan = &run->plan;
    input_log_print(&plan->log, run->options->stats);
    Buffer line = {0};
    if (report->files_checked || report->finding_count || report->possible_hidden)
        buffer_format(&line, "checked %s: %s", text_count(report->files_checked, "file"),
                      text_count(report->finding_count, report->baselined ? "new finding" : "finding"));
    else
        buffer_puts(&line,
                    report->failure_count ? "nothing was checked" : "no C file is affected by the change");
    if (report->baselined)
        buffer_format(&line, " (%u in the baseline)", report->baselined);
    if (report->possible_hidden)
        buffer_format(&line, ", and %u possible (see --possible)", report->possible_hidden);
    if (report_count_possible(report))
        buffer_format(&line, ", %u of them possible", report_count_possible(report));
    if (plan->failures.count && report->files_checked)
        buffer_format(&line, "; %s could not be checked", text_count(plan->failures.count, "file"));
    message_info("%s", line.bytes);
    buffer_free(&line);
}

static ExitStatus conclude(const Reporter *reporter, const Run *run, const Report *whole) {
    Arena arena = {0};
    Report shown = *whole;
    if (!run_shows_possible(run))
        report_hide_possible(&shown, &arena);
    const char *new_baseline = run->options->write_baseline;
    bool is_written = write_reports(reporter, &shown, new_baseline != NULL);
    if (run->report)
        run_print_stats(run);
    print_totals(run, &shown);
    arena_free(&arena);
    if (new_baseline && !record_baseline(run, whole, new_baseline))
        return STATUS_TROUBLE;
    if (!is_written || shown.failure_count)
        return STATUS_TROUBLE;
    return shown.finding_count && !new_baseline ? STATUS_FINDINGS : STATUS_CLEAN;
}

static Atom find_repository(Atom folder) {
    for (; !path_exists(path_join(folder, ".git")); folder = path_folder(folder))
        if (!folder[1])
            return NULL;
    return folder;
}

ExitStatus reporter_deliver(const Reporter *reporter, const Run *run) {
    Findings configured = {0}, changed = {0};
    ReportFailures failures = {0}, skipped = list_entries(run, &run->plan.log.skipped),
                   warnings = list_entries(run, &run->plan.log.warnings);
    keep_configured(run, &configured);
    list_failures(run, &failures);
    Report report = {
        .findings = configured.at,
        .finding_count = configured.count,
        .root = run->config.root,
        .source_root = run->staged.copies ? staged_copy_of(&run->staged, run->config.root) : NULL,
        .repository = find_repository(run->config.root),
        .failures = failures.at,
        .failure_count = failures.count,
        .skipped = {skipped.at, skipped.count},
        .warnings = {warnings.at, warnings.count},
        .files_checked = run->files_checked,
        .program = run->program,
    };
    if (reporter->baseline)
        baseline_apply(reporter->baseline, &report);
    keep_changed(run, &report, &changed);
    ExitStatus status = conclude(reporter, run, &report);
    free(configured.at);
    free(changed.at);
    free(failures.at);
    free(skipped.at);
    free(warnings.at);
    return status;
}
