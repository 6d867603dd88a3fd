#include "analysis/store/location.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analysis/base/buffer.h"

// Offsets in the first page, from SQLite's "Database File Format".
enum {
    WRITE_VERSION_AT = 18, // 1 with a rollback journal
    USER_VERSION_AT = 60,
    APPLICATION_ID_AT = 68,
    SCHEMA_CELLS_AT = 103,
    HEADER_END = 108
};

static uint32_t big_endian(const unsigned char *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static bool is_in_own_folder(const char *path) {
    static const char name[] = ".capstate";
    const char *slash = strrchr(path, '/');
    if (!slash || (size_t)(slash - path) < strlen(name))
        return false;
    const char *start = slash - strlen(name);
    return strncmp(start, name, strlen(name)) == 0 && (start == path || start[-1] == '/');
}

// A user may keep a baseline or a model in our folder too, so only the default name is ours whatever it
// holds.
static bool is_default(const char *path) {
    return is_in_own_folder(path) && strcmp(strrchr(path, '/'), "/cache.db") == 0;
}

static LocationKind kind_of(const char *path, const unsigned char *page, size_t size) {
    static const char magic[] = "SQLite format 3";
    if (!size)
        return LOCATION_EMPTY;
    if (size == LOCATION_PAGE_SIZE && memchr(page, '\0', size) &&
        memmem(page, size, LOCATION_SIGNATURE, strlen(LOCATION_SIGNATURE)))
        return LOCATION_OURS;
    if (size < HEADER_END || memcmp(page, magic, sizeof magic) != 0)
        return is_default(path) ? LOCATION_OURS : LOCATION_FOREIGN;
    uint32_t application = big_endian(page + APPLICATION_ID_AT);
    if (application == LOCATION_APPLICATION_ID)
        return LOCATION_OURS;
    // Another run may be about to create the tables.
    bool is_blank = !application && !big_endian(page + USER_VERSION_AT) && page[WRITE_VERSION_AT] == 1 &&
                    !page[SCHEMA_CELLS_AT] && !page[SCHEMA_CELLS_AT + 1];
    return is_blank ? LOCATION_EMPTY : LOCATION_FOREIGN;
}

LocationKind location_examine(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return errno == ENOENT ? LOCATION_EMPTY : LOCATION_UNREADABLE;
    if (!S_ISREG(status.st_mode))
        return LOCATION_FOREIGN;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno == ENOENT ? LOCATION_EMPTY : LOCATION_UNREADABLE;
    unsigned char page[LOCATION_PAGE_SIZE];
    ssize_t size = read(file, page, sizeof page);
    int cause = errno;
    close(file);
    errno = cause;
    return size < 0 ? LOCATION_UNREADABLE : kind_of(path, page, (size_t)size);
}

// An empty one is what a full disk or a kill left behind.
static void ignore_in_git(const char *folder) {
    static const char text[] = "# capstate's cache. It is safe to delete.\n*\n";
    Buffer path = {0};
    buffer_format(&path, "%s/.gitignore", folder);
    struct stat status;
    if (stat(path.bytes, &status) != 0 || !status.st_size) {
        int file = open(path.bytes, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (file >= 0 && write(file, text, strlen(text)) != (ssize_t)strlen(text))
            unlink(path.bytes);
        if (file >= 0)
            close(file);
    }
    buffer_free(&path);
}

bool location_prepare(const char *path) {
    Buffer folder = {0};
    bool is_new = false, is_there = true;
    for (const char *slash = path; is_there && *slash && (slash = strchr(slash + 1, '/'));) {
        folder.size = 0;
        buffer_append(&folder, path, (size_t)(slash - path));
        is_new = mkdir(folder.bytes, 0777) == 0;
        int cause = errno;
        is_there = is_new || access(folder.bytes, F_OK) == 0;
        errno = cause;
    }
    if (is_there && (is_new || is_in_own_folder(path)))
        ignore_in_git(folder.bytes);
    buffer_free(&folder);
    return is_there;
}
