#include "cli/support/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/support/atom_set.h"
#include "cli/support/text.h"

Atom path_current(void) {
    static Atom current;
    char text[PATH_MAX];
    if (!current && getcwd(text, sizeof text))
        current = atom_of(text);
    return current;
}

Atom path_join(const char *folder, const char *path) {
    if (*path == '/')
        return atom_of(path);
    if (!*path || strcmp(path, ".") == 0)
        return atom_of(folder);
    return text_format("%s%s%s", folder, text_ends(folder, "/") ? "" : "/", path);
}

Atom path_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash && slash != path ? intern_bytes(path, (size_t)(slash - path)) : atom_of("/");
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

Atom path_real(const char *base, const char *path) {
    Atom whole = path_join(base, path);
    char resolved[PATH_MAX];
    if (realpath(whole, resolved))
        return atom_of(resolved);
    if (strlen(whole) >= PATH_MAX || strcmp(whole, "/") == 0)
        return whole;
    Atom folder = path_real("/", path_folder(whole));
    return strcmp(path_name(whole), "..") == 0 ? path_folder(folder) : path_join(folder, path_name(whole));
}

Atom path_of_file(const char *base, const char *path) {
    // Files come in runs from one folder, and resolving it takes a system call for each of its parts.
    static Atom last_folder, last_resolved;
    Atom whole = path_join(base, path), folder = path_folder(whole);
    if (folder != last_folder) {
        last_folder = folder;
        last_resolved = path_real("/", folder);
    }
    return path_join(last_resolved, path_name(whole));
}

const char *path_below(const char *folder, const char *path) {
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    if (strncmp(path, folder, length) != 0)
        return NULL;
    if (path[length] == '/')
        return path + length + 1;
    return path[length] ? NULL : "";
}

const char *path_from(const char *folder, const char *path) {
    const char *rest = path_below(folder, path);
    if (!rest)
        return path;
    return *rest ? rest : ".";
}

const char *path_shown(const char *path) {
    return path_from(path_current(), path);
}

Atom path_common_folder(Atom a, Atom b) {
    while (!path_below(a, b))
        a = path_folder(a);
    return a;
}

bool path_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool path_is_stream(const char *path) {
    static const char *const descriptors[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/fd/*", NULL};
    struct stat status;
    return text_is_among(path, descriptors) || (text_starts(path, "/proc/") && strstr(path, "/fd/")) ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

bool path_is_link(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

static bool is_program(const char *path) {
    return access(path, X_OK) == 0 && path_is_file(path);
}

Atom path_find_program(const char *name, bool (*accept)(const char *path)) {
    if (strchr(name, '/'))
        return is_program(name) ? path_join(path_current(), name) : NULL;
    const char *folders = getenv("PATH");
    for (const char *at = folders ? folders : "/usr/bin:/bin";; at++) {
        size_t length = strcspn(at, ":");
        Atom path = path_join(path_join(path_current(), intern_bytes(at, length)), name);
        if (is_program(path) && (!accept || accept(path)))
            return path;
        at += length;
        if (!*at)
            return NULL;
    }
}

static AtomSet paths_read; // as they were spelt
static Words paths_in_order;

bool path_was_read(Atom real) {
    for (uint32_t i = 0; i < paths_in_order.count; i++)
        if (path_real(path_current(), paths_in_order.at[i]) == real)
            return true;
    return false;
}

bool path_read(const char *path, Buffer *content) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    if (atom_set_add(&paths_read, atom_of(path)))
        words_add(&paths_in_order, path);
    char chunk[1 << 16];
    ssize_t size;
    while ((size = read(file, chunk, sizeof chunk)) > 0)
        buffer_append(content, chunk, (size_t)size);
    int cause = errno;
    close(file);
    errno = cause;
    return size == 0;
}
