// capstate check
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

static bool focus_on_submodule(Run *run, Atom submodule) {
    Words changed = {0};
    bool is_listed = git_list_submodule(run->focus.git_top, submodule, &changed);
    for (uint32_t i = 0; i < changed.count; i++) {
        focus_add_changed(&run->focus, changed.at[i]);
        atom_set_add(path_exists(changed.at[i]) ? &run->focus.is_foreign : &run->focus.is_deleted,
                     changed.at[i]);
    }
    free(changed.at);
    return is_listed;
}

// Its files are read from its work tree, so that must hold what is staged.
static bool focus_on_staged_submodule(Run *run, Atom submodule) {
    if (!is_checked_out(submodule)) {
        ledger_skip(&run->plan.ledger, submodule, NOT_CHECKED_OUT);
        return true;
    }
    if (path_below(run->config.root, submodule) && !config_excludes(&run->config, submodule) &&
        !git_submodule_is_as_staged(run->focus.git_top, submodule))
        failures_add(&run->plan.failures, submodule,
                     "the submodule's files are not those of its staged commit", NULL);
    return focus_on_submodule(run, submodule);
}

static bool focus_on_staged(Run *run) {
    Focus *focus = &run->focus;
    const char *cause;
    *focus = (Focus){.kind = FOCUS_STAGED, .git_top = git_find_top(&cause)};
    if (!focus->git_top)
        return message_error("'--staged' needs a git work tree: %s", cause);
    Words changed = {0}, deleted = {0}, submodules = {0};
    bool is_listed = git_list_staged(focus->git_top, &changed, &deleted, &submodules);
    for (uint32_t i = 0; i < changed.count; i++) {
        focus_add_changed(focus, changed.at[i]);
        if (!path_below(run->config.root, changed.at[i]))
            atom_set_add(&focus->is_foreign, changed.at[i]);
    }
    for (uint32_t i = 0; is_listed && i < submodules.count; i++)
        is_listed = focus_on_staged_submodule(run, submodules.at[i]);
    for (uint32_t i = 0; i < deleted.count; i++)
        atom_set_add(&focus->is_deleted, deleted.at[i]);
    free(changed.at);
    free(deleted.at);
    free(submodules.at);
    return is_listed && (!focus->changed.count || staged_open(&run->staged, focus->git_top));
}

static bool focus_on_folder(Run *run, const char *name) {
    Atom folder = path_real(path_current(), name);
    if (!git_is_submodule(run->focus.git_top, folder))
        return message_error("%s: '--changed' takes files, not folders", name);
    if (is_checked_out(folder))
        return focus_on_submodule(run, folder);
    ledger_skip(&run->plan.ledger, folder, NOT_CHECKED_OUT);
    return true;
}

static bool focus_on_named(Run *run) {
    const char *cause;
    run->focus = (Focus){.kind = FOCUS_NAMED, .git_top = git_find_top(&cause)};
    for (WordList name = run->inputs; *name; name++) {
        if (!path_is_link(*name) && !path_exists(*name))
            return message_error("%s: %s", *name, strerror(errno));
        if (path_is_link(*name) || !path_is_folder(*name))
            focus_add_changed(&run->focus, path_of_file(path_current(), *name));
        else if (!focus_on_folder(run, *name))
            return false;
    }
    return true;
}

static bool analyse(Run *run, const Verdict *verdict) {
    const Options *options = run->options;
    if ((options->staged && !focus_on_staged(run)) || (options->changed && !focus_on_named(run)))
        return false;
    if (run->focus.kind != FOCUS_NONE && !run->focus.changed.count) {
        failures_print(&run->plan.failures);
        return true;
    }
    if (!run_make_plan(run, FALLBACK_NONE))
        return false;
    plan_remember(&run->plan, run->store);
    return run_analyse(run, verdict_needs_program(verdict, run));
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
    Verdict verdict = {0};
    ExitStatus status = STATUS_TROUBLE;
    if (run_start(&run, &adjusted, inputs) && verdict_prepare(&verdict, &run, REPORT_TEXT) &&
        analyse(&run, &verdict))
        status = verdict_deliver(&verdict, &run);
    verdict_free(&verdict);
    run_end(&run);
    return status;
}
