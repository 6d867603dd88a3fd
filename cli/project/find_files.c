#include "cli/project/find_files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/support/atom_set.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

typedef struct Walk {
    Atom top;
    const char *suffix;
    const Config *config;
    Words *files;
    Words pending;
    AtomSet seen;
} Walk;

static void add_entry(Walk *walk, Atom folder, const struct dirent *entry) {
    static const char *const skipped[] = {".*", "CMakeFiles", "meson-private", NULL};
    bool is_wanted = text_ends(entry->d_name, walk->suffix);
    if (text_is_among(entry->d_name, skipped) || (entry->d_type == DT_REG && !is_wanted))
        return;
    Atom path = path_join(folder, entry->d_name);
    if (config_excludes(walk->config, path))
        return;
    if (entry->d_type == DT_REG || !path_is_folder(path)) {
        if (is_wanted)
            VEC_PUSH(*walk->files, path);
        return;
    }
    Atom real = entry->d_type == DT_DIR ? path : path_real("/", path);
    bool leads_back_up = path_below(real, walk->top) != NULL;
    if (!leads_back_up && atom_set_add(&walk->seen, real))
        VEC_PUSH(walk->pending, real);
}

void walk_folder(Atom folder, const char *suffix, const Config *config, Words *files, Failures *failures) {
    Walk walk = {.top = folder, .suffix = suffix, .config = config, .files = files};
    VEC_PUSH(walk.pending, folder);
    while (walk.pending.count) {
        Atom next = walk.pending.at[--walk.pending.count];
        DIR *entries = opendir(next);
        if (!entries) {
            failures_add(failures, next, strerror(errno), NULL);
            continue;
        }
        for (const struct dirent *entry; (entry = readdir(entries));)
            add_entry(&walk, next, entry);
        closedir(entries);
    }
    free(walk.pending.at);
    names_free(&walk.seen);
}
