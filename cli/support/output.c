#include "cli/support/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40
};

// The helpers return 0 or an errno.

static int write_all(int descriptor, const char *bytes, size_t size) {
    while (size) {
        ssize_t written = write(descriptor, bytes, size);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0)
            return errno;
        bytes += written;
        size -= written;
    }
    return 0;
}

static int close_after(int descriptor, int cause) {
    return close(descriptor) != 0 && !cause ? errno : cause;
}

static int write_directly(const char *path, const void *bytes, size_t size) {
    int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    return close_after(descriptor, write_all(descriptor, bytes, size));
}

static int make_folders(char *path) {
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        int cause = access(path, F_OK) == 0 || mkdir(path, 0777) == 0 || errno == EEXIST ? 0 : errno;
        *slash = '/';
        if (cause)
            return cause;
    }
    return 0;
}

// Unlike realpath, this also finds where a link to a file that is not there yet leads.
static int follow_links(Buffer *path) {
    char target[PATH_MAX];
    for (int links = 0; links < MAX_LINKS; links++) {
        ssize_t length = readlink(path->bytes, target, sizeof target);
        if (length <= 0)
            return 0;
        const char *slash = strrchr(path->bytes, '/');
        path->size = target[0] != '/' && slash ? slash + 1 - path->bytes : 0;
        buffer_append(path, target, length);
    }
    return ELOOP;
}

static mode_t new_file_mode(void) {
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static int rename_into_place(char *draft, const char *path, mode_t mode, const void *bytes, size_t size) {
    int descriptor = mkostemp(draft, O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    fchmod(descriptor, mode); // some file systems have no modes
    int cause = write_all(descriptor, bytes, size);
    if (!cause && fsync(descriptor) != 0 && errno != EINVAL)
        cause = errno;
    cause = close_after(descriptor, cause);
    if (!cause && rename(draft, path) != 0)
        cause = errno;
    if (cause)
        unlink(draft);
    return cause;
}

static int replace_file(const char *path, mode_t mode, const void *bytes, size_t size) {
    Buffer target = {0}, draft = {0};
    buffer_puts(&target, path);
    int cause = follow_links(&target);
    if (!cause)
        cause = make_folders(target.bytes);
    if (!cause) {
        const char *slash = strrchr(target.bytes, '/');
        buffer_append(&draft, target.bytes, slash ? slash + 1 - target.bytes : 0);
        buffer_puts(&draft, ".capstate-XXXXXX");
        cause = rename_into_place(draft.bytes, target.bytes, mode, bytes, size);
    }
    buffer_free(&target);
    buffer_free(&draft);
    return cause;
}

// Such a name may stand for a regular file that the shell opened, which must not be renamed over.
static bool names_descriptor(const char *path) {
    return strcmp(path, "/dev/stdout") == 0 || strcmp(path, "/dev/stderr") == 0 ||
           strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0;
}

static int write_to(const char *path, const void *bytes, size_t size) {
    if (output_is_stdout(path))
        return fflush(stdout) != 0 ? errno : write_all(STDOUT_FILENO, bytes, size);
    if (!*path)
        return ENOENT;
    struct stat status;
    if (stat(path, &status) != 0)
        return path[strlen(path) - 1] == '/' ? EISDIR : replace_file(path, new_file_mode(), bytes, size);
    if (!S_ISREG(status.st_mode) || names_descriptor(path))
        return write_directly(path, bytes, size);
    if (access(path, W_OK) != 0)
        return errno;
    return replace_file(path, status.st_mode & 0777, bytes, size);
}

bool output_is_stdout(const char *path) {
    return !path || strcmp(path, "-") == 0;
}

bool output_write(const char *path, const void *bytes, size_t size, Buffer *error) {
    int cause = write_to(path, bytes, size);
    if (!cause)
        return true;
    if (output_is_stdout(path))
        buffer_format(error, "cannot write to standard output: %s", strerror(cause));
    else
        buffer_format(error, "cannot write '%s': %s", path, strerror(cause));
    return false;
}

bool output_wants_colour(int descriptor) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    if ((no_colour && *no_colour) || (terminal && strcmp(terminal, "dumb") == 0))
        return false;
    return isatty(descriptor);
}
