#include "cli/compiler/clang_driver.h"

#include <glob.h>
#include <inttypes.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "cli/compiler/flags.h"
#include "cli/support/path.h"
#include "cli/support/process.h"
#include "cli/support/text.h"

// clang-format off
static const char *const naming_a_path[] = {
    "--config*", "--sysroot*", "-isysroot", "--gcc-*", "-resource-dir*", "-ivfsoverlay", NULL};

static const char *const choosing_a_target[] = {
    "--target=*", "-target", "-arch", "-m16", "-m32", "-mx32", "-m64", "-mabi=*", "-mfloat-abi=*", "--no-default-config",
    NULL};
// clang-format on

static bool has_configuration(Atom folder) {
    glob_t found;
    bool has_any = glob(path_join(folder, "*.cfg"), GLOB_NOSORT, NULL, &found) == 0;
    globfree(&found);
    return has_any;
}

// Clang reads such files unasked, and a script may add any flag.
static bool has_own_settings(const Toolchain *toolchain) {
    return toolchain->is_wrapped || has_configuration(path_folder(toolchain->compiler)) ||
           has_configuration(path_folder(path_real("/", toolchain->compiler))) ||
           has_configuration(atom_of("/etc/clang")) ||
           has_configuration(text_format("/etc/clang/%d", toolchain->major));
}

// Returns whether their meaning depends on the working directory.
static bool add_steering_flags(WordList flags, Words *question) {
    bool is_relative = false;
    for (; *flags; flags++) {
        bool names_path = text_is_among(*flags, naming_a_path);
        if (!names_path && !text_is_among(*flags, choosing_a_target))
            continue;
        is_relative |= text_starts(*flags, "--config"); // the file may hold relative paths
        const char *value = strchr(*flags, '=');
        VEC_PUSH(*question, *flags);
        if (!value && flags[1] && flags_takes_value(*flags))
            VEC_PUSH(*question, *++flags);
        is_relative |= names_path && *(value ? value + 1 : *flags) != '/';
    }
    return is_relative;
}

static Atom ask(WordList question, Atom directory) {
    Process process = {.arguments = question, .directory = directory};
    process_run(&process);
    // The front end reads an overlay of the file system, but also before the plugin starts.
    for (WordList word = question; *word; word++)
        if (strcmp(*word, "-ivfsoverlay") == 0 && word[1])
            path_read(path_join(directory, word[1]), &process.errors);
    Atom answer = text_format("%" PRIx64, hash_text(0, buffer_text(&process.errors)));
    process_free(&process);
    return answer;
}

Atom clang_driver_identity(ClangDriver *driver, const Toolchain *toolchain, const Compile *compile) {
    if (!driver->has_looked)
        driver->has_own_settings = has_own_settings(toolchain);
    driver->has_looked = true;
    Words words = {0};
    words_add_all(&words, (Atom[]){toolchain->compiler, "-###", "-fsyntax-only", "-fno-color-diagnostics",
                                   "-fmessage-length=0", "-xc", "/dev/null", NULL});
    uint32_t fixed = words.count;
    // Where the folder cannot matter, one answer serves the compiles of all folders.
    bool is_local = add_steering_flags(compile->flags, &words) || toolchain->is_wrapped;
    Atom directory = is_local ? compile->directory : atom_of("/");
    bool is_plain = words.count == fixed && !driver->has_own_settings;
    WordList question = words_finish(&words);
    if (is_plain) // starting Clang would cost more than a whole run from the cache
        return atom_of("");
    uint64_t key = hash_text(0, directory);
    for (WordList word = question; *word; word++)
        key = hash_text(hash_mix(key, 0), *word);
    void **answer = table_place(&driver->answers, key);
    if (!*answer)
        *answer = (void *)ask(question, directory);
    return *answer;
}

void clang_driver_free(ClangDriver *driver) {
    table_free(&driver->answers);
}
