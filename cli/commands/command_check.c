// capstate check: picks the files that count, runs the analysis and delivers the report.
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/driver/reporter.h"
#include "cli/support/git.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

#define NOT_CHECKED_OUT "a submodule that is not checked out"

static bool is_checked_out(const char *submodule) {
    return path_exists(path_join(submodule, ".git"));
}

static bool add_submodule_changes(Run *run, Atom submodule) {
    Words changed = {0};
    bool is_listed = git_list_submodule(run->changes.git_top, submodule, &changed);
    for (uint32_t i = 0; i < changed.count; i++) {
        changes_add_file(&run->changes, changed.at[i]);
        atom_set_add(path_exists(changed.at[i]) ? &run->changes.is_foreign : &run->changes.is_deleted,
                     changed.at[i]);
    }
    free(changed.at);
    return is_listed;
}

// Its files are read from its work tree, so that must hold what is staged.
static bool add_staged_submodule(Run *run, Atom submodule) {
    if (!is_checked_out(submodule)) {
        input_log_skip(&run->plan.log, submodule, NOT_CHECKED_OUT);
        return true;
    }
    if (path_below(run->config.root, submodule) && !config_excludes(&run->config, submodule) &&
        !git_submodule_is_as_staged(run->changes.git_top, submodule))
        failures_add(&run->plan.failures, submodule,
                     "the submodule's files are not those of its staged commit", NULL);
    return add_submodule_changes(run, submodule);
}

static bool list_staged_changes(Run *run) {
    Changes *changes = &run->changes;
    const char *cause;
    *changes = (Changes){.kind = CHANGES_STAGED, .git_top = git_find_top(&cause)};
    if (!changes->git_top)
        return message_error("'--staged' needs a git work tree: %s", cause);
    Words changed = {0}, deleted = {0}, submodules = {0};
    bool is_listed = git_list_staged(changes->git_top, &changed, &deleted, &submodules);
    for (uint32_t i = 0; i < changed.count; i++) {
        changes_add_file(changes, changed.at[i]);
        if (!path_below(run->config.root, changed.at[i]))
            atom_set_add(&changes->is_foreign, changed.at[i]);
    }
    for (uint32_t i = 0; is_listed && i < submodules.count; i++)
        is_listed = add_staged_submodule(run, submodules.at[i]);
    for (uint32_t i = 0; i < deleted.count; i++)
        atom_set_add(&changes->is_deleted, deleted.at[i]);
    free(changed.at);
    free(deleted.at);
    free(submodules.at);
    return is_listed && (!changes->files.count || staged_open(&run->staged, changes->git_top));
}

static bool add_named_folder(Run *run, const char *name) {
    Atom folder = path_real(path_current(), name);
    if (!git_is_submodule(run->changes.git_top, folder))
        return message_error("%s: '--changed' takes files, not folders", name);
    if (is_checked_out(folder))
        return add_submodule_changes(run, folder);
    input_log_skip(&run->plan.log, folder, NOT_CHECKED_OUT);
    return true;
}

static bool list_named_changes(Run *run) {
    const char *cause;
    run->changes = (Changes){.kind = CHANGES_NAMED, .git_top = git_find_top(&cause)};
    for (WordList name = run->inputs; *name; name++) {
        if (!path_is_link(*name) && !path_exists(*name))
            return message_error("%s: %s", *name, strerror(errno));
        if (path_is_link(*name) || !path_is_folder(*name))
            changes_add_file(&run->changes, path_of_file(path_current(), *name));
        else if (!add_named_folder(run, *name))
            return false;
    }
    return true;
}

static bool analyse(Run *run, const Reporter *reporter) {
    const Options *options = run->options;
    if ((options->staged && !list_staged_changes(run)) || (options->changed && !list_named_changes(run)))
        return false;
    if (run->changes.kind != CHANGES_ALL && !run->changes.files.count) {
        failures_print(&run->plan.failures);
        return true;
    }
    if (!run_make_plan(run, FALLBACK_NONE))
        return false;
    plan_remember(&run->plan, run->store);
    return run_analyse(run, reporter_needs_program(reporter, run));
}

int command_check(const Options *options) {
    WordList inputs = options->operands;
    if (options->staged && *inputs)
        return command_line_misused("check", "'--staged' takes no files; git says which they are");
    if (options->changed && !*inputs)
        return command_line_misused("check", "'--changed' needs the files that changed");
    Options adjusted = *options;
    if (*inputs && !inputs[1] && !options->database && !options->changed && text_ends(*inputs, ".json"))
        adjusted.database = *inputs++;
    Run run;
    Reporter reporter = {0};
    ExitStatus status = STATUS_TROUBLE;
    if (run_start(&run, &adjusted, inputs) && reporter_prepare(&reporter, &run, REPORT_TEXT) &&
        analyse(&run, &reporter))
        status = reporter_deliver(&reporter, &run);
    reporter_free(&reporter);
    run_end(&run);
    return status;
}
