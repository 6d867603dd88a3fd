#include "plugin/action/project_settings.h"

#include <stdlib.h>

#include "cli/report/baseline.h"
#include "cli/support/path.h"

bool project_settings_open(ProjectSettings *project, const char *folder, const char *baseline,
                           Buffer *error) {
    if (!path_current() || !path_is_folder(folder)) {
        buffer_format(error, "the project '%s' is not a folder", folder);
        return false;
    }
    if (!config_load_at(&project->config, path_real(path_current(), folder))) { // it has said why
        buffer_format(error, "cannot use %s", project->config.path);
        return false;
    }
    project->baseline_path = baseline ? baseline : project->config.baseline;
    if (project->baseline_path)
        project->baseline = baseline_read(project->baseline_path, error);
    return !project->baseline_path || project->baseline;
}

void project_settings_close(ProjectSettings *project) {
    baseline_free(project->baseline);
    project->baseline = NULL;
}

void project_settings_filter(ProjectSettings *project, const ProgramReport *report, bool *is_shown) {
    const Config *config = &project->config;
    Finding *kept = memory_zeroed(report->finding_count, sizeof *kept);
    Report configured = {.findings = kept, .root = config->root};
    for (uint32_t i = 0; i < report->finding_count; i++) {
        Finding finding = report->findings[i];
        finding.place.file = path_of_file(path_current(), finding.place.file);
        is_shown[i] = !config->is_disabled[finding.rule] && !config_excludes(config, finding.place.file);
        if (is_shown[i])
            kept[configured.finding_count++] = finding;
    }
    if (project->baseline) {
        const bool *is_old = baseline_find_old(project->baseline, &configured);
        for (uint32_t i = 0; i < report->finding_count; i++)
            is_shown[i] = is_shown[i] && !*is_old++;
    }
    free(kept);
}
