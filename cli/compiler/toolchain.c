#include "cli/compiler/toolchain.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/compiler/plugin_protocol.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/process.h"
#include "cli/support/text.h"

// The command is at the top of a build tree, and in bin/ of an installed one.
static Atom find_prefix(void) {
    Atom folder = path_folder(path_real("/", "/proc/self/exe"));
    return path_is_folder(path_join(folder, "lib/capstate")) ? folder : path_folder(folder);
}

static Atom plugin_for(Atom prefix, int major) {
    Atom path = path_join(prefix, text_format("lib/capstate/" PLUGIN_FILE_FORMAT, major));
    return path_is_file(path) ? path : NULL;
}

// Behind a compiler cache's link is another program, and the cache would only be in the way.
static bool is_not_a_cache(const char *path) {
    static const char *const caches[] = {"ccache", "sccache", "distcc", "icecc", NULL};
    return !text_is_among(path_name(path_real("/", path)), caches);
}

static bool is_a_binary(const char *path) {
    char magic[4] = {0};
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    size_t size = fread(magic, 1, sizeof magic, file);
    fclose(file);
    return size == sizeof magic && memcmp(magic, "\177ELF", size) == 0;
}

// Starting Clang costs more than a whole run from the cache. Its version is also in the name of its resource
// folder, PREFIX/lib/clang/VERSION. Returns 0 unless that leaves no doubt.
static int major_from_layout(Atom compiler) {
    Atom binary = path_real("/", compiler);
    if (!text_starts(path_name(binary), "clang") || !is_a_binary(binary))
        return 0;
    DIR *folder = opendir(path_join(path_folder(path_folder(binary)), "lib/clang"));
    if (!folder)
        return 0;
    int major = 0;
    for (const struct dirent *entry; major >= 0 && (entry = readdir(folder));) {
        int number = (int)strtol(entry->d_name, NULL, 10);
        if (number > 0)
            major = major && major != number ? -1 : number;
    }
    closedir(folder);
    return major < 0 ? 0 : major;
}

static int major_from_asking(Atom compiler) {
    static const char marker[] = "clang version ";
    Process process = {.arguments = (Atom[]){compiler, "--version", NULL}};
    const char *found = process_run(&process) ? strstr(buffer_text(&process.output), marker) : NULL;
    int major = found ? (int)strtol(found + sizeof marker - 1, NULL, 10) : 0;
    process_free(&process);
    return major;
}

static bool try_compiler(Toolchain *toolchain, Atom prefix, const char *name) {
    *toolchain = (Toolchain){.compiler = path_find_program(name, is_not_a_cache)};
    if (!toolchain->compiler)
        return false;
    toolchain->is_wrapped = !is_a_binary(toolchain->compiler);
    toolchain->major = major_from_layout(toolchain->compiler);
    if (!toolchain->major)
        toolchain->major = major_from_asking(toolchain->compiler);
    toolchain->plugin = plugin_for(prefix, toolchain->major);
    toolchain->include = path_join(prefix, "lib/capstate/include");
    return toolchain->plugin != NULL;
}

static bool try_any_with_a_plugin(Toolchain *toolchain, Atom prefix) {
    for (int major = NEWEST_CLANG; major >= OLDEST_CLANG; major--)
        if (plugin_for(prefix, major) && try_compiler(toolchain, prefix, text_format("clang-%d", major)))
            return true;
    return false;
}

static void list_plugins(Atom prefix) {
    Buffer list = {0};
    for (int major = OLDEST_CLANG; major <= NEWEST_CLANG; major++)
        if (plugin_for(prefix, major))
            buffer_format(&list, "%sclang-%d", list.size ? ", " : "", major);
    if (list.size)
        message_info("there is a plugin for %s; name one with --cc", list.bytes);
    else
        message_info("there is no plugin in %s", path_join(prefix, "lib/capstate"));
    buffer_free(&list);
}

static bool explain_failure(const Toolchain *tried, Atom prefix, const char *name) {
    if (!tried->compiler) {
        message_error("cannot find the compiler '%s'; install Clang", name);
    } else if (!tried->major) {
        message_error("'%s' is not Clang; capstate reads C with Clang, whatever compiler builds it", name);
    } else {
        message_error("there is no plugin for Clang %d, which '%s' is", tried->major, name);
        message_info("to build it, install libclang-%d-dev and llvm-%d-dev, and in capstate's source run: "
                     "cmake -S . -B build -DCAPSTATE_CLANGS=%s && cmake --build build",
                     tried->major, tried->major, text_for_shell(name));
    }
    list_plugins(prefix);
    return false;
}

bool toolchain_find(Toolchain *toolchain, const char *wanted) {
    Atom prefix = find_prefix();
    const char *name = wanted ? wanted : "clang";
    if (try_compiler(toolchain, prefix, name))
        return true;
    Toolchain tried = *toolchain;
    if (!wanted && try_any_with_a_plugin(toolchain, prefix))
        return true;
    return explain_failure(&tried, prefix, name);
}
