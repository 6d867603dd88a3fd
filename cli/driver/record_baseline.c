#include "cli/driver/record_baseline.h"

#include <stdlib.h>

#include "cli/report/baseline.h"
#include "cli/report/source.h"
#include "cli/support/atom_set.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

typedef struct Coverage {
    const Run *run;
    AtomSet compiled, read;
    Sources sources;
} Coverage;

static bool has_checked_body(const Run *run, Atom file, const char *function) {
    uint32_t count;
    const ProgramSummary *summaries = program_summaries(run->program, function, &count);
    for (uint32_t i = 0; i < count; i++)
        if (summaries[i].has_body && path_join(run->config.root, summaries[i].place.file) == file)
            return true;
    return false;
}

// A header's function is checked only where it is used, so having read the header is not enough.
static bool covers(void *context, const char *name, const char *function) {
    Coverage *coverage = context;
    const Run *run = coverage->run;
    Atom file = path_join(run->config.root, name);
    if (atom_set_has(&run->plan.library_files, file))
        return false;
    if (atom_set_has(&coverage->compiled, file) || config_excludes(&run->config, file) ||
        has_checked_body(run, file, function))
        return true;
    return atom_set_has(&coverage->read, path_real("/", file)) &&
           !source_defines(sources_find(&coverage->sources, file), function);
}

static Coverage coverage_of(const Run *run, const Report *report) {
    Coverage coverage = {
        .run = run, .read = ir_loader_list_read(&run->loader), .sources = sources_of(report)};
    uint32_t count;
    ProgramUnit *units = ir_loader_list(&run->loader, &count);
    for (uint32_t i = 0; i < count; i++)
        atom_set_add(&coverage.compiled,
                     path_join(run->config.root, ir_string(&units[i].ir, units[i].ir.source)));
    free(units);
    return coverage;
}

bool record_baseline(const Run *run, const Report *report, const char *path) {
    if (report->failure_count)
        return message_error("%s was not written, since it would be incomplete; "
                             "fix or exclude what could not be checked",
                             path);
    Coverage coverage = coverage_of(run, report);
    BaselineUpdate update = {
        .covers = covers, .context = &coverage, .adds_possible = run_shows_possible(run)};
    Buffer error = {0};
    bool is_written = baseline_write(report, path, &update, &error);
    names_free(&coverage.compiled);
    names_free(&coverage.read);
    sources_free(&coverage.sources);
    if (!is_written)
        return message_take_error(&error);
    message_info("recorded %s in %s%s", text_count(update.recorded, "finding"), path,
                 update.kept ? text_format(", and kept %u of code that was not checked", update.kept) : "");
    return true;
}
