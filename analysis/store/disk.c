#include "analysis/store/disk.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analysis/base/hash.h"

// A compiler may be hundreds of megabytes. Its start holds its headers and the linker's build id.
enum {
    PROGRAM_HEAD = 64 * 1024
};

typedef struct {
    uint64_t hash;
    bool is_read;
    struct stat status;
} Content;

static bool hash_open_file(int file, size_t size, uint64_t *hash) {
    char *bytes = memory_alloc(size);
    size_t done = 0;
    for (ssize_t got; done < size && (got = read(file, bytes + done, size - done)) > 0;)
        done += (size_t)got;
    *hash = hash_bytes(0, bytes, done);
    free(bytes);
    return done == size;
}

static Content read_content(const char *path, size_t limit) {
    Content content = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return content;
    if (fstat(file, &content.status) == 0 && S_ISREG(content.status.st_mode)) {
        size_t size = (size_t)content.status.st_size;
        content.is_read = hash_open_file(file, size < limit ? size : limit, &content.hash);
    }
    close(file);
    return content;
}

bool disk_hash(Disk *disk, const char *path, uint64_t *hash) {
    void **place = table_place(&disk->contents, hash_text(0, path));
    if (!*place) {
        Content content = read_content(path, SIZE_MAX);
        *place = arena_copy(&disk->arena, &content, sizeof content);
    }
    const Content *content = *place;
    *hash = content->hash;
    return content->is_read;
}

bool disk_is_as_seen(Disk *disk, const IrInput *input) {
    uint64_t hash = 0;
    if (input->kind == IR_INPUT_FILE)
        return disk_hash(disk, input->path, &hash) && hash == input->hash;
    if (input->kind == IR_INPUT_PLACE)
        return ir_inputs_place(input->path) == input->hash;
    struct stat status;
    return stat(input->path, &status) != 0 || S_ISDIR(status.st_mode) == (input->kind == IR_INPUT_NO_FILE);
}

static Content read_program(const char *name) {
    const char *folders = getenv("PATH");
    if (strchr(name, '/') || !folders)
        return read_content(name, PROGRAM_HEAD);
    Content content = {0};
    Buffer path = {0};
    while (!content.is_read && *folders) {
        size_t length = strcspn(folders, ":");
        path.size = 0;
        buffer_format(&path, "%.*s%s%s", (int)length, folders, length ? "/" : "", name);
        if (access(path.bytes, X_OK) == 0)
            content = read_content(path.bytes, PROGRAM_HEAD);
        folders += length + (folders[length] == ':');
    }
    buffer_free(&path);
    return content;
}

uint64_t disk_program_identity(Disk *disk, const char *name) {
    void **place = table_place(&disk->programs, hash_text(0, name));
    if (!*place) {
        Content content = read_program(name);
        uint64_t identity = hash_mix(hash_mix(content.hash, (uint64_t)content.status.st_size),
                                     (uint64_t)content.status.st_mtime);
        *place = arena_copy(&disk->arena, &identity, sizeof identity);
    }
    return *(const uint64_t *)*place;
}

void disk_free(Disk *disk) {
    table_free(&disk->contents);
    table_free(&disk->programs);
    arena_free(&disk->arena);
}
