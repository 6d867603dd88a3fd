#include "cli/driver/output_guard.h"

#include <string.h>

#include "cli/report/baseline.h"
#include "cli/report/report.h"
#include "cli/support/atom_set.h"
#include "cli/support/message.h"
#include "cli/support/output.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

const char *output_guard_role_by_name(const char *path) {
    static const char *const sources[] = {".c",   ".h",   ".i",   ".inc", ".inl", ".def", ".cc",
                                          ".cpp", ".cxx", ".hpp", ".hh",  ".s",   ".S",   NULL};
    static const char *const build_files[] = {"Makefile",    "Makefile.am", "Makefile.in",
                                              "makefile",    "GNUmakefile", "CMakeLists.txt",
                                              "meson.build", "build.ninja", NULL};
    const char *name = path_name(path), *ending = strrchr(name, '.');
    if (ending && text_is_among(ending, sources))
        return "source file";
    if (text_is_among(name, (const char *[]){CONFIG_NAME, CONFIG_OTHER_NAME, NULL}))
        return "configuration";
    if (text_is_among(name, build_files))
        return "build file";
    if (strcmp(name, COMPILE_DB_NAME) == 0)
        return "compile database";
    return text_ends(name, ".caps") ? "model" : NULL;
}

static bool is_among(Atom real, WordList paths) {
    for (; paths && *paths; paths++)
        if (path_real(path_current(), *paths) == real)
            return true;
    return false;
}

static bool is_same(Atom real, const char *path) {
    return is_among(real, (Atom[]){path, NULL});
}

static bool is_included(const Run *run, Atom real) {
    AtomSet read = ir_loader_list_read(&run->loader);
    bool is_read = atom_set_has(&read, real);
    names_free(&read);
    return is_read;
}

// Clang reads these before the plugin starts, so they are not among a compile's inputs.
static bool is_named_by_a_flag(const Run *run, Atom real) {
    const Compiles *compiles = &run->plan.compiles;
    for (const Compile *compile = compiles->at; compile != VEC_END(*compiles); compile++) {
        for (WordList flag = compile->flags; *flag; flag++) {
            bool precedes = text_is_among(*flag, (const char *[]){"--config", "-ivfsoverlay", NULL});
            const char *file = text_starts(*flag, "--config=") ? strchr(*flag, '=') + 1
                               : precedes                      ? flag[1]
                                                               : NULL;
            if (file && path_real(compile->directory, file) == real)
                return true;
        }
    }
    return false;
}

static const char *role_in_run(const Run *run, Atom real) {
    if (is_among(real, run->frontend.models))
        return "model";
    if (is_same(real, run->config.path))
        return "configuration";
    if (is_among(real, run->inputs) || is_same(real, run->options->database) || path_was_read(real) ||
        is_named_by_a_flag(run, real))
        return "input";
    return is_included(run, real) ? "source file" : NULL;
}

// The second pass resolves the links that lie behind a missing folder.
static Atom destination_of(const char *path) {
    return path_real("/", path_real(path_current(), path));
}

static const char *role_of(const Run *run, const char *path, const char *option) {
    Atom real = destination_of(path);
    const char *role = output_guard_role_by_name(path);
    if (!role)
        role = output_guard_role_by_name(real);
    if (role && strcmp(role, "model") == 0 && run->options->writes_model && strcmp(option, "-o") == 0)
        role = NULL; // unless this run uses it
    if (!role && strcmp(option, "--write-baseline") != 0 &&
        (is_same(real, run->options->baseline) || is_same(real, run->config.baseline) ||
         baseline_is_at(real)))
        role = "baseline";
    if (!role && strcmp(option, "--db") != 0 && is_same(real, run_store_path(run)))
        role = "cache";
    return role ? role : role_in_run(run, real);
}

bool output_guard_check(const Run *run, const char *path, const char *option) {
    if (output_is_stdout(path))
        return true;
    if (report_path_is_folder(path))
        path = path_join(path, "index.html");
    // Missing folders are made on the way, so "new/../a.c" leads to a file though it does not exist yet.
    const char *role = path_is_file(destination_of(path)) ? role_of(run, path, option) : NULL;
    return !role ||
           message_error("will not write over the %s %s; give '%s' another name", role, path, option);
}

bool output_guard_check_all(const Run *run) {
    const Options *options = run->options;
    const struct {
        const char *path, *option;
    } outputs[] = {
        {options->output, "-o"}, {options->write_baseline, "--write-baseline"}, {options->db, "--db"}};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        const char *path = outputs[i].path;
        if (output_is_stdout(path) || path_is_stream(path))
            continue;
        if (!output_guard_check(run, path, outputs[i].option))
            return false;
        for (size_t other = 0; other < i; other++)
            if (is_same(destination_of(path), outputs[other].path))
                return message_error("'%s' and '%s' both name %s", outputs[other].option, outputs[i].option,
                                     path);
    }
    return true;
}
