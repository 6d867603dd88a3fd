// What is on disk now. Each path is looked at once in a run, however many files include it.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/base/table.h"
#include "analysis/ir/inputs.h"

// A zeroed Disk is empty.
typedef struct Disk {
    Table contents, programs;
    Arena arena;
} Disk;

// The hash of a regular file's content. False if it cannot be read.
bool disk_hash(Disk *disk, const char *path, uint64_t *hash);
bool disk_is_as_seen(Disk *disk, const IrInput *input);
// Changes when the program is replaced. A name without a slash is looked up in PATH.
uint64_t disk_program_identity(Disk *disk, const char *name);
void disk_free(Disk *disk);
