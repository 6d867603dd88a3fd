#include "analysis/store/sqlite.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

static Sqlite functions;
static void *library; // stays loaded
static bool is_whole;

// ISO C has no conversion from an object pointer to a function pointer; POSIX makes the bytes the same.
static void find(void *function, const char *name) {
    void *address = dlsym(library, name);
    is_whole &= address != NULL;
    memcpy(function, &address, sizeof address);
}

static void load(void) {
    library = dlopen(SQLITE_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return;
    is_whole = true;
#define FIND(name) find(&functions.name, "sqlite3_" #name);
    SQLITE_FUNCTIONS(FIND)
#undef FIND
}

const Sqlite *sqlite_load(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return is_whole ? &functions : NULL;
}
