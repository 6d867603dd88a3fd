#include "cli/project/find_files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/support/atom_set.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

typedef struct Finder {
    Atom top;
    const char *suffix;
    const Config *config;
    Words *files;
    Words pending;
    AtomSet seen;
} Finder;

static void add_entry(Finder *finder, Atom folder, const struct dirent *entry) {
    static const char *const skipped[] = {".*", "CMakeFiles", "meson-private", NULL};
    bool is_wanted = text_ends(entry->d_name, finder->suffix);
    if (text_is_among(entry->d_name, skipped) || (entry->d_type == DT_REG && !is_wanted))
        return;
    Atom path = path_join(folder, entry->d_name);
    if (config_excludes(finder->config, path))
        return;
    if (entry->d_type == DT_REG || !path_is_folder(path)) {
        if (is_wanted)
            VEC_PUSH(*finder->files, path);
        return;
    }
    Atom real = entry->d_type == DT_DIR ? path : path_real("/", path);
    bool leads_back_up = path_below(real, finder->top) != NULL;
    if (!leads_back_up && atom_set_add(&finder->seen, real))
        VEC_PUSH(finder->pending, real);
}

void find_files(Atom folder, const char *suffix, const Config *config, Words *files, Failures *failures) {
    Finder finder = {.top = folder, .suffix = suffix, .config = config, .files = files};
    VEC_PUSH(finder.pending, folder);
    while (finder.pending.count) {
        Atom next = finder.pending.at[--finder.pending.count];
        DIR *entries = opendir(next);
        if (!entries) {
            failures_add(failures, next, strerror(errno), NULL);
            continue;
        }
        for (const struct dirent *entry; (entry = readdir(entries));)
            add_entry(&finder, next, entry);
        closedir(entries);
    }
    free(finder.pending.at);
    names_free(&finder.seen);
}
