// Lets Clang and the reports see the staged content of files that have been edited since `git add`.
// Most often there are none, and the work tree is checked as it is.
#pragma once
#include "cli/support/atom_set.h"
#include "cli/support/words.h"

// A zeroed Staged changes nothing.
typedef struct Staged {
    Atom top;    // of the work tree
    Atom copies; // a scratch folder laid out like 'top', or NULL
    AtomSet files;
    WordList flags; // for Clang
} Staged;

bool staged_open(Staged *staged, Atom top);
void staged_close(Staged *staged);

bool staged_differs(const Staged *staged, const char *path); // however the absolute path is spelt
Atom staged_copy_of(const Staged *staged, Atom path);        // a file or folder below 'top'
