#include "cli/plan.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "cli/flags.h"
#include "cli/git.h"
#include "cli/message.h"
#include "cli/path.h"
#include "cli/walk.h"

enum {
    MOST_GONE_NAMED = 10
};

typedef struct Planner {
    Plan *plan;
    const PlanRequest *request;
    const Config *config;
    Database database; // has no path if there is none
    bool is_database_named;
    Flags given;        // on the command line, for the current folder
    Words files;        // that were named, or found in a folder
    AtomSet planned;    // real paths
    Atom neighbourhood; // the last folder that a neighbour was looked for in
    const Compile *neighbour;
} Planner;

// The flags of the build come first, then the configuration's, then the command line's.
static void add_compile(Planner *planner, Atom source, Atom directory, WordList recorded) {
    Words flags = {0};
    words_add_all(&flags, recorded);
    if (planner->config->flags)
        words_add_all(&flags, flags_clean(planner->config->flags, planner->config->root, directory).kept);
    if (planner->request->flags)
        words_add_all(&flags, flags_clean(planner->given.kept, path_current(), directory).kept);
    VEC_PUSH(planner->plan->compiles, (Compile){source, directory, words_finish(&flags)});
}

static bool is_left_out(const Planner *planner, Atom file) {
    return config_excludes(planner->config, file) || atoms_have(&planner->request->focus->is_deleted, file);
}

static bool is_wanted(const Planner *planner, Atom folder, Atom file) {
    return path_below(folder, file) && !is_left_out(planner, file);
}

static void count_gone(Planner *planner, Atom file) {
    uint32_t number = ++planner->plan->gone;
    if (number <= MOST_GONE_NAMED && planner->request->focus->kind == FOCUS_NONE)
        message_warning("skipped %s: it is in the compile database, but does not exist", path_shown(file));
}

static void add_entries_below(Planner *planner, Atom folder) {
    const Database *database = &planner->database;
    for (uint32_t i = 0; i < database->compiles.count; i++) {
        const Compile *entry = &database->compiles.at[i];
        if (is_wanted(planner, folder, entry->source))
            add_compile(planner, entry->source, entry->directory, entry->flags);
        else if (path_below(folder, entry->source) && (i == 0 || entry[-1].source != entry->source))
            planner->plan->excluded++;
    }
    for (uint32_t i = 0; i < database->others.count; i++)
        planner->plan->not_c += is_wanted(planner, folder, database->others.at[i]);
    for (uint32_t i = 0; i < database->gone.count; i++)
        if (is_wanted(planner, folder, database->gone.at[i]))
            count_gone(planner, database->gone.at[i]);
    for (uint32_t i = 0; i < database->failures.count; i++)
        if (is_wanted(planner, folder, database->failures.at[i].file))
            VEC_PUSH(planner->plan->failures, database->failures.at[i]);
}

// The first entry in the folder itself, or else, if that will do, the first one below it.
static const Compile *find_entry_in(const Compiles *entries, Atom folder, bool or_below) {
    const Compile *below = NULL;
    for (uint32_t i = 0; i < entries->count; i++) {
        const char *rest = path_below(folder, entries->at[i].source);
        if (rest && !strchr(rest, '/'))
            return &entries->at[i];
        if (rest && or_below && !below)
            below = &entries->at[i];
    }
    return below;
}

// A file that the database lacks, such as a new one, most likely compiles as its nearest neighbour does.
// But a database that was merely found may have nothing to do with a file in another part of the tree.
static const Compile *find_neighbour(const Planner *planner, Atom folder) {
    bool belongs = planner->is_database_named || planner->request->focus->kind != FOCUS_NONE;
    if (planner->request->flags && !belongs)
        return NULL;
    for (; belongs || path_below(planner->config->root, folder); folder = path_folder(folder)) {
        const Compile *entry = find_entry_in(&planner->database.compiles, folder, belongs);
        if (entry || !folder[1])
            return entry;
    }
    return NULL;
}

static void add_unlisted(Planner *planner, Atom file) {
    if (planner->neighbourhood != path_folder(file)) {
        planner->neighbourhood = path_folder(file);
        planner->neighbour = find_neighbour(planner, planner->neighbourhood);
    }
    if (planner->neighbour)
        add_compile(planner, file, planner->neighbour->directory, planner->neighbour->flags);
    else
        add_compile(planner, file, path_current(), NULL);
}

static void add_source(Planner *planner, Atom file) {
    const Database *database = &planner->database;
    Atom real = path_is_link(file) ? path_real("/", file) : file;
    if (!atoms_add(&planner->planned, real))
        return;
    for (uint32_t i = 0; i < database->failures.count; i++) {
        if (database->failures.at[i].file == file) {
            VEC_PUSH(planner->plan->failures, database->failures.at[i]);
            return;
        }
    }
    const Compile *entry = compiles_find(&database->compiles, file);
    if (!entry)
        entry = compiles_find(&database->compiles, real);
    if (!entry) {
        add_unlisted(planner, file);
        return;
    }
    const Compile *end = database->compiles.at + database->compiles.count;
    for (Atom source = entry->source; entry < end && entry->source == source; entry++)
        add_compile(planner, source, entry->directory, entry->flags);
}

// Links go last, so that a file which is there under two names is shown under its own.
static void add_sources(Planner *planner) {
    words_sort(&planner->files);
    for (int links = 0; links <= 1; links++)
        for (uint32_t i = 0; i < planner->files.count; i++)
            if (links || !path_is_link(planner->files.at[i]))
                add_source(planner, planner->files.at[i]);
}

static void add_folder(Planner *planner, Atom folder) {
    if (planner->is_database_named) {
        add_entries_below(planner, folder);
        return;
    }
    uint32_t earlier = planner->files.count;
    walk_folder(folder, ".c", planner->config, &planner->files, &planner->plan->failures);
    if (planner->files.count == earlier)
        walk_folder(folder, ".ir", planner->config, &planner->plan->ir_files, &planner->plan->failures);
}

static bool is_c(const Planner *planner, Atom file) {
    return flags_mean_c(&planner->given, file) || (!planner->given.language && text_ends(file, ".h")) ||
           compiles_find(&planner->database.compiles, file);
}

static void add_named(Planner *planner, const char *name) {
    Plan *plan = planner->plan;
    if (path_is_folder(name)) {
        add_folder(planner, path_real(path_current(), name));
        return;
    }
    Atom file = path_of_file(path_current(), name);
    if (!path_exists(name))
        failures_add(&plan->failures, file, strerror(errno), NULL);
    else if (text_ends(file, ".ir"))
        VEC_PUSH(plan->ir_files, file);
    else if (config_excludes(planner->config, file))
        plan->excluded++;
    else if (!is_c(planner, file))
        failures_add(&plan->failures, file, "it is not a C file; if it is, add '-- -x c'", NULL);
    else
        VEC_PUSH(planner->files, file);
}

// A commit is checked among all the files of the project.
static bool add_project_and_changes(Planner *planner) {
    const Focus *focus = planner->request->focus;
    Words found = {0};
    bool is_listed = true;
    if (planner->database.path)
        add_entries_below(planner, atom_of("/"));
    else if (focus->git_top)
        is_listed = git_list_c_files(focus->git_top, &found);
    else
        walk_folder(planner->config->root, ".c", planner->config, &found, &planner->plan->failures);
    for (uint32_t i = 0; i < found.count; i++)
        if (is_wanted(planner, planner->config->root, found.at[i]) &&
            (focus->kind == FOCUS_STAGED || path_exists(found.at[i])))
            VEC_PUSH(planner->files, found.at[i]);
    free(found.at);
    for (uint32_t i = 0; i < focus->changed.count; i++) {
        Atom file = focus->changed.at[i];
        if (text_ends(file, ".c") && !is_left_out(planner, file) &&
            !words_have(&planner->database.others, file))
            VEC_PUSH(planner->files, file);
    }
    return is_listed;
}

static uint64_t last_check_key(void) {
    return hash_text(0, "the last check");
}

void plan_remember(const Plan *plan, Store *store) {
    if (!store || !plan->compiles.count)
        return;
    Buffer packed = {0}, earlier = {0};
    compiles_pack(&plan->compiles, &packed);
    if (!store_find_blob(store, last_check_key(), &earlier) || earlier.size != packed.size ||
        memcmp(earlier.bytes, packed.bytes, packed.size) != 0)
        store_put_blob(store, last_check_key(), packed.bytes, packed.size);
    buffer_free(&packed);
    buffer_free(&earlier);
}

static bool recall_last_check(Planner *planner) {
    Buffer packed = {0};
    Compiles earlier = {0};
    if (!planner->request->flags && store_find_blob(planner->request->store, last_check_key(), &packed))
        compiles_unpack(&packed, &earlier);
    for (uint32_t i = 0; i < earlier.count; i++)
        if (path_exists(earlier.at[i].source) && path_is_folder(earlier.at[i].directory))
            VEC_PUSH(planner->plan->compiles, earlier.at[i]);
    buffer_free(&packed);
    free(earlier.at);
    return planner->plan->compiles.count > 0;
}

static void add_default(Planner *planner) {
    PlanFallback fallback = planner->request->fallback;
    if (planner->database.path)
        add_entries_below(planner, atom_of("/"));
    else if (planner->config->path)
        add_folder(planner, planner->config->root);
    else if (fallback != FALLBACK_NONE && !recall_last_check(planner) && fallback == FALLBACK_FOLDER)
        add_folder(planner, path_current());
}

static bool start(Planner *planner, Plan *plan, const PlanRequest *request) {
    *planner = (Planner){.plan = plan,
                         .request = request,
                         .config = request->config,
                         .is_database_named = request->options->database != NULL};
    planner->given = flags_clean(request->flags, path_current(), path_current());
    const char *problem = planner->given.problem;
    if (!problem)
        problem = flags_clean(request->config->flags, request->config->root, request->config->root).problem;
    return !problem || message_error("%s", problem);
}

static void finish(Planner *planner) {
    add_sources(planner);
    compiles_sort(&planner->plan->compiles);
    words_sort(&planner->plan->ir_files);
    free(planner->files.at);
    names_free(&planner->planned);
}

static bool explain_emptiness(const Planner *planner) {
    const Plan *plan = planner->plan;
    WordList inputs = planner->request->inputs;
    if (plan->excluded)
        return message_error("no input: %s excludes every file", path_shown(planner->config->path));
    if (planner->database.path && (!*inputs || planner->is_database_named))
        return message_error("no input: %s has no C file%s%s (%u not C, %u gone)",
                             path_shown(planner->database.path), *inputs ? " in " : "",
                             *inputs ? *inputs : "", plan->not_c, plan->gone);
    if (*inputs || planner->config->path)
        return message_error("no input: there is no C file in %s",
                             *inputs ? *inputs : path_shown(planner->config->root));
    message_error("no input: no files were named, and there is no " DATABASE_NAME);
    message_info("name files or a folder ('capstate check src'), give -p BUILD_DIR, or run "
                 "'capstate build -- make'");
    return false;
}

static bool add_inputs(Planner *planner) {
    const PlanRequest *request = planner->request;
    if (request->focus->kind != FOCUS_NONE)
        return add_project_and_changes(planner);
    if (!*request->inputs)
        add_default(planner);
    for (WordList input = request->inputs; *input; input++)
        add_named(planner, *input);
    const Plan *plan = planner->plan;
    if (planner->files.count || plan->compiles.count || plan->ir_files.count || plan->failures.count)
        return true;
    return (request->fallback != FALLBACK_NONE && !*request->inputs) || explain_emptiness(planner);
}

bool plan_make(Plan *plan, const PlanRequest *request) {
    Planner planner;
    bool is_made =
        start(&planner, plan, request) &&
        (!request->database || database_read(&planner.database, request->database, request->store)) &&
        add_inputs(&planner);
    finish(&planner);
    database_free(&planner.database);
    return is_made;
}

bool plan_from_database(Plan *plan, const PlanRequest *request, const Database *database) {
    Planner planner;
    if (!start(&planner, plan, request))
        return false;
    planner.database = *database;
    add_entries_below(&planner, atom_of("/"));
    finish(&planner);
    return true;
}

void plan_free(Plan *plan) {
    free(plan->compiles.at);
    free(plan->ir_files.at);
    free(plan->failures.at);
    *plan = (Plan){0};
}
