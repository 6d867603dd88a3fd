#include "cli/compiler/libclang.h"

#include <clang-c/CXCompilationDatabase.h>
#include <dlfcn.h>

#include "cli/compiler/toolchain.h"
#include "cli/support/text.h"

#define LIBCLANG_FUNCTIONS(FUNCTION)                                                                         \
    FUNCTION(CompilationDatabase_fromDirectory)                                                              \
    FUNCTION(CompilationDatabase_getAllCompileCommands)                                                      \
    FUNCTION(CompilationDatabase_dispose)                                                                    \
    FUNCTION(CompileCommands_getSize)                                                                        \
    FUNCTION(CompileCommands_getCommand)                                                                     \
    FUNCTION(CompileCommands_dispose)                                                                        \
    FUNCTION(CompileCommand_getDirectory)                                                                    \
    FUNCTION(CompileCommand_getFilename)                                                                     \
    FUNCTION(CompileCommand_getNumArgs)                                                                      \
    FUNCTION(CompileCommand_getArg)                                                                          \
    FUNCTION(getCString)                                                                                     \
    FUNCTION(disposeString)

typedef struct Libclang {
#define DECLARE(name) __typeof__(clang_##name) *name;
    LIBCLANG_FUNCTIONS(DECLARE)
#undef DECLARE
} Libclang;

// These functions are the same in every version.
static void *open_library(void) {
    void *library = dlopen(CAPSTATE_LIBCLANG, RTLD_LAZY);
    for (int major = OLDEST_CLANG; !library && major <= NEWEST_CLANG; major++) {
        library = dlopen(text_format("libclang-%d.so.1", major), RTLD_LAZY);
        if (!library)
            library = dlopen(text_format("libclang-%d.so.%d", major, major), RTLD_LAZY);
    }
    return library ? library : dlopen("libclang.so", RTLD_LAZY);
}

static bool load(Libclang *clang) {
    static void *library; // stays loaded: `build` reads two databases
    if (!library)
        library = open_library();
    bool is_whole = library != NULL;
#define FIND(name) is_whole = is_whole && (*(void **)&clang->name = dlsym(library, "clang_" #name));
    LIBCLANG_FUNCTIONS(FIND)
#undef FIND
    return is_whole;
}

static Atom take_string(const Libclang *clang, CXString string) {
    const char *text = clang->getCString(string);
    Atom atom = atom_of(text ? text : "");
    clang->disposeString(string);
    return atom;
}

static Compile read_entry(const Libclang *clang, CXCompileCommand command) {
    Words arguments = {0};
    for (unsigned i = 0, count = clang->CompileCommand_getNumArgs(command); i < count; i++)
        VEC_PUSH(arguments, take_string(clang, clang->CompileCommand_getArg(command, i)));
    return (Compile){.source = take_string(clang, clang->CompileCommand_getFilename(command)),
                     .directory = take_string(clang, clang->CompileCommand_getDirectory(command)),
                     .flags = words_finish(&arguments)};
}

const char *libclang_read_database(const char *folder, Compiles *entries) {
    Libclang clang;
    if (!load(&clang))
        return "reading it needs libclang, which is not installed (on Debian: apt install libclang1)";
    CXCompilationDatabase_Error error;
    CXCompilationDatabase database = clang.CompilationDatabase_fromDirectory(folder, &error);
    if (error != CXCompilationDatabase_NoError)
        return "libclang does not take it for a compile database";
    CXCompileCommands commands = clang.CompilationDatabase_getAllCompileCommands(database);
    for (unsigned i = 0, count = clang.CompileCommands_getSize(commands); i < count; i++)
        VEC_PUSH(*entries, read_entry(&clang, clang.CompileCommands_getCommand(commands, i)));
    clang.CompileCommands_dispose(commands);
    clang.CompilationDatabase_dispose(database);
    return NULL;
}
