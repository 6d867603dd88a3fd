// Names of files, and what the file system says about them.
#pragma once
#include <stdbool.h>

#include "analysis/base/buffer.h"
#include "cli/support/words.h"

Atom path_current(void); // absolute, with links resolved; NULL if it has been removed
Atom path_join(const char *folder, const char *path); // 'path' itself if it is absolute
Atom path_folder(const char *path);                   // of an absolute path
const char *path_name(const char *path);

// Absolute, with every link resolved. Of a path that does not exist, as much as does is resolved.
Atom path_real(const char *base, const char *path);
// As path_real, but a link to a file keeps its own name: the compiler looks for headers beside the link.
// This is how the plugin names files.
Atom path_of_file(const char *base, const char *path);

// The rest of 'path' if it lies below 'folder', "" if it is 'folder', and otherwise NULL.
const char *path_below(const char *folder, const char *path);
const char *path_from(const char *folder, const char *path); // relative if it lies below
const char *path_shown(const char *path);                    // from the current directory
Atom path_common_folder(Atom a, Atom b);                     // of two folders

bool path_exists(const char *path);
bool path_is_folder(const char *path);
bool path_is_file(const char *path);
bool path_is_link(const char *path);
// A device, a pipe or a name for a descriptor. Its place does not tell: /dev/shm holds ordinary files.
bool path_is_stream(const char *path);

// The first program of this name on PATH that 'accept' takes (NULL takes any), made absolute; or NULL.
Atom path_find_program(const char *name, bool (*accept)(const char *path));

// Appends the whole file. On failure, errno has the cause.
bool path_read(const char *path, Buffer *content);
bool path_was_read(Atom real); // by path_read, which is how the command reads its inputs
