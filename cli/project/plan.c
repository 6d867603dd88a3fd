#include "cli/project/plan.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "cli/compiler/flags.h"
#include "cli/project/find_files.h"
#include "cli/support/atom_set.h"
#include "cli/support/git.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

typedef struct Planner {
    Plan *plan;
    const PlanRequest *request;
    const Config *config;
    CompileDb database; // has no path if there is none
    bool is_database_named;
    Flags given;        // on the command line, for the current folder
    Words files;        // that were named, or found in a folder
    AtomSet planned;    // real paths
    Atom neighbourhood; // the last folder that a neighbour was looked for in
    const Compile *neighbour;
} Planner;

// The flags of the build come first, then the configuration's, then the command line's.
static void add_compile(Planner *planner, Atom source, const Compile *recorded) {
    Words flags = {0}, ignored = {0};
    Atom directory = recorded->directory;
    words_add_all(&flags, recorded->flags);
    words_add_all(&ignored, recorded->ignored);
    if (planner->config->flags) {
        Flags configured = flags_clean(planner->config->flags, planner->config->root, directory);
        words_add_all(&flags, configured.kept);
        words_add_all(&ignored, configured.ignored);
    }
    if (planner->request->flags) {
        words_add_all(&flags, flags_clean(planner->given.kept, path_current(), directory).kept);
        words_add_all(&ignored, planner->given.ignored);
    }
    VEC_PUSH(planner->plan->compiles,
             (Compile){source, directory, words_finish(&flags), words_finish(&ignored)});
}

static bool is_left_out(const Planner *planner, Atom file) {
    return config_excludes(planner->config, file) ||
           atom_set_has(&planner->request->changes->is_deleted, file);
}

static bool is_wanted(const Planner *planner, Atom folder, Atom file) {
    return path_below(folder, file) && !is_left_out(planner, file);
}

// A commit answers only for its own files, and those are accounted for once the includes are known.
static void skip_entry(Planner *planner, Atom folder, Atom file, const char *reason) {
    ChangesKind kind = planner->request->changes->kind;
    if (path_below(folder, file) && (kind == CHANGES_ALL || kind == CHANGES_REBUILT))
        input_log_skip(&planner->plan->log, file,
                       config_excludes(planner->config, file) ? INPUT_LOG_EXCLUDED : reason);
}

static void add_entries_below(Planner *planner, Atom folder) {
    const CompileDb *database = &planner->database;
    for (uint32_t i = 0; i < database->compiles.count; i++) {
        const Compile *entry = &database->compiles.at[i];
        if (is_wanted(planner, folder, entry->source))
            add_compile(planner, entry->source, entry);
        else
            skip_entry(planner, folder, entry->source, INPUT_LOG_EXCLUDED);
    }
    for (uint32_t i = 0; i < database->others.count; i++)
        skip_entry(planner, folder, database->others.at[i], INPUT_LOG_NOT_C);
    for (uint32_t i = 0; i < database->log.skipped.count; i++)
        skip_entry(planner, folder, database->log.skipped.at[i].file, database->log.skipped.at[i].reason);
    for (uint32_t i = 0; i < database->log.warnings.count; i++)
        if (is_wanted(planner, folder, database->log.warnings.at[i].file))
            VEC_PUSH(planner->plan->log.warnings, database->log.warnings.at[i]);
    for (uint32_t i = 0; i < database->ungenerated.count; i++) {
        Atom file = database->ungenerated.at[i];
        if (is_wanted(planner, folder, file) && planner->request->changes->kind == CHANGES_ALL)
            failures_add(&planner->plan->failures, file,
                         "it has not been generated yet; build first, or exclude it", NULL);
        else
            skip_entry(planner, folder, file, INPUT_LOG_GONE);
    }
    for (uint32_t i = 0; i < database->failures.count; i++)
        if (is_wanted(planner, folder, database->failures.at[i].file))
            VEC_PUSH(planner->plan->failures, database->failures.at[i]);
        else
            skip_entry(planner, folder, database->failures.at[i].file, INPUT_LOG_EXCLUDED);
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
    bool belongs = planner->is_database_named || planner->request->changes->kind != CHANGES_ALL;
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
    atom_set_add(&planner->plan->unlisted, file);
    add_compile(planner, file,
                planner->neighbour ? planner->neighbour : &(Compile){.directory = path_current()});
}

static void add_source(Planner *planner, Atom file) {
    const CompileDb *database = &planner->database;
    Atom real = path_is_link(file) ? path_real("/", file) : file;
    if (!atom_set_add(&planner->planned, real))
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
        add_compile(planner, source, entry);
}

// Links go last, so that a file which is there under two names is shown under its own.
static void add_sources(Planner *planner) {
    words_sort(&planner->files);
    for (int links = 0; links <= 1; links++)
        for (uint32_t i = 0; i < planner->files.count; i++)
            if (links || !path_is_link(planner->files.at[i]))
                add_source(planner, planner->files.at[i]);
}

static uint32_t count_inputs(const Planner *planner) {
    const Plan *plan = planner->plan;
    return planner->files.count + plan->compiles.count + plan->ir_files.count + plan->failures.count;
}

// The database decides which of the folder's files are built, unless it knows none of them.
static void add_listed_in_folder(Planner *planner, Atom folder) {
    Plan *plan = planner->plan;
    uint32_t earlier = count_inputs(planner), unlisted = 0;
    add_entries_below(planner, folder);
    bool has_entries = count_inputs(planner) > earlier;
    Words found = {0};
    Failures unreadable = {0}; // the database has already named what is to be read
    find_files(folder, ".c", planner->config, &found, &unreadable);
    free(unreadable.at);
    for (uint32_t i = 0; i < found.count; i++) {
        Atom file = found.at[i];
        const CompileDb *database = &planner->database;
        if (compiles_find(&database->compiles, file) ||
            compiles_find(&database->compiles, path_real("/", file)) || words_have(&database->others, file) ||
            failures_have(&database->failures, file))
            continue;
        unlisted++;
        if (has_entries)
            input_log_skip(&plan->log, file, "not in the compile database");
    }
    free(found.at);
    if (unlisted && !has_entries)
        failures_add(&plan->failures, folder,
                     text_format("%s has no entry for its %s", path_shown(planner->database.path),
                                 text_count(unlisted, "C file")),
                     NULL);
}

static void add_folder(Planner *planner, Atom folder) {
    Plan *plan = planner->plan;
    uint32_t earlier = count_inputs(planner), files = planner->files.count;
    if (planner->is_database_named) {
        add_listed_in_folder(planner, folder);
    } else {
        find_files(folder, ".c", planner->config, &planner->files, &plan->failures);
        if (planner->files.count == files)
            find_files(folder, ".ir", planner->config, &plan->ir_files, &plan->failures);
    }
    if (count_inputs(planner) == earlier)
        input_log_skip(&plan->log, folder,
                       config_excludes(planner->config, folder) ? INPUT_LOG_EXCLUDED
                                                                : "a folder with no C file to check");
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
        input_log_skip(&plan->log, file, INPUT_LOG_EXCLUDED);
    else if (!is_c(planner, file))
        failures_add(&plan->failures, file, "it is not a C file; if it is, add '-- -x c'", NULL);
    else
        VEC_PUSH(planner->files, file);
}

// A commit is checked among all the files of the project.
static bool add_project_and_changes(Planner *planner) {
    const Changes *changes = planner->request->changes;
    Words found = {0};
    bool is_listed = true;
    if (planner->database.path)
        add_entries_below(planner, atom_of("/"));
    else if (changes->git_top)
        is_listed = git_list_c_files(changes->git_top, &found);
    else
        find_files(planner->config->root, ".c", planner->config, &found, &planner->plan->failures);
    for (uint32_t i = 0; i < found.count; i++)
        if (is_wanted(planner, planner->config->root, found.at[i]) &&
            (changes->kind == CHANGES_STAGED || path_exists(found.at[i])))
            VEC_PUSH(planner->files, found.at[i]);
    free(found.at);
    for (uint32_t i = 0; i < changes->files.count; i++) {
        Atom file = changes->files.at[i];
        if (words_have(&planner->database.others, file) && !compiles_find(&planner->database.compiles, file))
            input_log_skip(&planner->plan->log, file, INPUT_LOG_NOT_C);
        else if (text_ends(file, ".c") && !is_left_out(planner, file) &&
                 !atom_set_has(&changes->is_foreign, file))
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
                         .is_database_named = request->named_database != NULL};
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
    input_log_sort(&planner->plan->log);
    free(planner->files.at);
    names_free(&planner->planned);
}

static bool explain_emptiness(const Planner *planner) {
    const Plan *plan = planner->plan;
    WordList inputs = planner->request->inputs;
    if (input_log_count_skipped(&plan->log, INPUT_LOG_EXCLUDED))
        return message_error("no input: %s excludes every file", path_shown(planner->config->path));
    if (planner->database.path && (!*inputs || planner->is_database_named))
        return message_error("no input: %s has no C file%s%s (%u not C, %u gone)",
                             path_shown(planner->database.path), *inputs ? " in " : "",
                             *inputs ? *inputs : "", input_log_count_skipped(&plan->log, INPUT_LOG_NOT_C),
                             input_log_count_skipped(&plan->log, INPUT_LOG_GONE));
    if (*inputs || planner->config->path)
        return message_error("no input: there is no C file in %s",
                             *inputs ? *inputs : path_shown(planner->config->root));
    message_error("no input: no files were named, and there is no " COMPILE_DB_NAME);
    message_info("name files or a folder ('capstate check src'), give -p BUILD_DIR, or run "
                 "'capstate build -- make'");
    return false;
}

static bool add_inputs(Planner *planner) {
    const PlanRequest *request = planner->request;
    if (request->changes->kind != CHANGES_ALL)
        return add_project_and_changes(planner);
    if (!*request->inputs)
        add_default(planner);
    for (WordList input = request->inputs; *input; input++)
        add_named(planner, *input);
    if (count_inputs(planner))
        return true;
    return (request->fallback != FALLBACK_NONE && !*request->inputs) || explain_emptiness(planner);
}

static bool add_libraries(Planner *planner) {
    Plan *plan = planner->plan;
    WordList library = planner->request->libraries;
    if (!library || !*library)
        return true;
    add_sources(planner);
    compiles_sort(&plan->compiles);
    uint32_t own = plan->compiles.count, ir_files = plan->ir_files.count;
    for (; *library; library++)
        add_named(planner, *library);
    add_sources(planner);
    for (uint32_t i = own; i < plan->compiles.count; i++)
        if (!compiles_find(&(Compiles){plan->compiles.at, own, own}, plan->compiles.at[i].source))
            atom_set_add(&plan->library_files, plan->compiles.at[i].source);
    return plan->ir_files.count == ir_files || message_error("'--library' takes C files, not .ir files");
}

// A source may stand among the flags, as in a compiler's own command line, if it is checked anyway.
static bool check_operands(const Planner *planner) {
    for (WordList word = planner->given.operands; *word; word++) {
        const char *problem = flags_refuse_operand(*word);
        if (problem && !compiles_find(&planner->plan->compiles, path_of_file(path_current(), *word)))
            return message_error("after '--', %s%s", problem,
                                 path_exists(*word) ? "; name what is to be checked before '--'" : "");
    }
    return true;
}

static bool read_database(Planner *planner) {
    const PlanRequest *request = planner->request;
    if (!compile_db_read(&planner->database, request->database, request->store))
        return false;
    Atom other = compile_db_find_other_copy(&planner->database, planner->config->root);
    if (!other)
        return true;
    Atom problem =
        text_format("it describes another copy of this project, in %s; configure the build again", other);
    if (planner->is_database_named || request->changes->kind != CHANGES_ALL || !*request->inputs)
        return message_error("%s: %s", path_shown(request->database), problem);
    input_log_warn(&planner->plan->log, request->database,
                   text_format("no flags are taken from it: %s", problem));
    compile_db_free(&planner->database);
    return true;
}

bool plan_make(Plan *plan, const PlanRequest *request) {
    Planner planner;
    bool is_made = start(&planner, plan, request) && (!request->database || read_database(&planner)) &&
                   add_inputs(&planner) && add_libraries(&planner);
    finish(&planner);
    if (is_made || !*request->inputs) // the inputs may all stand after '--'
        is_made = check_operands(&planner) && is_made;
    compile_db_free(&planner.database);
    return is_made;
}

bool plan_from_compile_db(Plan *plan, const PlanRequest *request, const CompileDb *database) {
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
    input_log_free(&plan->log);
    names_free(&plan->unlisted);
    names_free(&plan->library_files);
    *plan = (Plan){0};
}
