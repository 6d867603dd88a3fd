#include "analysis/ir/inputs.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "analysis/base/hash.h"

enum {
    PATH_START = 1 + sizeof(uint64_t)
};

// An inode's number does not outlast a fresh checkout, so it stands only for a file with several names.
uint64_t ir_inputs_place(const char *path) {
    char real[PATH_MAX];
    struct stat status;
    if (stat(path, &status) != 0)
        return 0;
    if (S_ISREG(status.st_mode) && status.st_nlink > 1)
        return hash_mix(status.st_dev, status.st_ino);
    return realpath(path, real) ? hash_text(0, real) : 0;
}

void ir_inputs_add(Buffer *list, IrInput input) {
    char kind = (char)input.kind;
    buffer_append(list, &kind, 1);
    buffer_append(list, &input.hash, sizeof input.hash);
    buffer_append(list, input.path, strlen(input.path) + 1);
}

bool ir_inputs_next(const char **cursor, const char *end, IrInput *input) {
    const char *entry = *cursor;
    if (end - entry <= PATH_START)
        return false;
    if (*entry != IR_INPUT_FILE && *entry != IR_INPUT_NO_FILE && *entry != IR_INPUT_NO_DIRECTORY &&
        *entry != IR_INPUT_PLACE)
        return false;
    const char *path = entry + PATH_START;
    const char *nul = memchr(path, '\0', (size_t)(end - path));
    if (!nul)
        return false;
    *input = (IrInput){.kind = (IrInputKind)*entry, .path = path};
    memcpy(&input->hash, entry + 1, sizeof input->hash);
    *cursor = nul + 1;
    return true;
}
