// Applies a project's .capstate.yml and baseline to the findings of one compile, as the command would.
#pragma once
#include "analysis/program/program.h"
#include "cli/project/config.h"

typedef struct ProjectSettings {
    Config config;
    const char *baseline_path; // or NULL
    struct Baseline *baseline;
} ProjectSettings;

// Looks for the configuration from 'folder' up. 'baseline', unless NULL, replaces the one that it names.
bool project_settings_open(ProjectSettings *project, const char *folder, const char *baseline, Buffer *error);
void project_settings_close(ProjectSettings *project); // also a zeroed one

// Sets is_shown[i] for each of the report's findings. Their paths start from the current folder.
void project_settings_filter(ProjectSettings *project, const ProgramReport *report, bool *is_shown);
