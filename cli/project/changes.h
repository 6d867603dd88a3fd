// Narrows a check of the whole project to what a change is answerable for: the changed files, those that
// include one of them, and findings elsewhere whose notes run through a changed line.
#pragma once
#include "analysis/diagnostics/finding.h"
#include "cli/support/atom_set.h"
#include "cli/support/words.h"

typedef enum ChangesKind {
    CHANGES_ALL, // everything counts
    CHANGES_STAGED,
    CHANGES_NAMED,
    CHANGES_REBUILT, // the files that a build compiled, among those that it had compiled earlier
} ChangesKind;

typedef struct Changes {
    ChangesKind kind;
    Atom git_top; // or NULL
    Words files;
    bool has_folder_links; // among them
    AtomSet is_changed, is_deleted;
    AtomSet is_foreign;        // changed, but in a submodule or outside the project: not checked on their own
    AtomSet sources, affected; // of the compiles
    AtomSet inputs_seen, inputs_changed;
    AtomSet is_read; // the real paths of the changed files that a compile reads
} Changes;

void changes_add_file(Changes *changes, Atom file);
void changes_free(Changes *changes);

// Tell it of each source, with the files that it read (analysis/ir/inputs.h), before asking what it covers.
void changes_add_source(Changes *changes, Atom source, const char *inputs, size_t size);
// The same for one that did not compile, from Clang's messages under -H.
void changes_add_broken_source(Changes *changes, Atom source, Atom directory, const char *messages);

bool changes_is_read(const Changes *changes, Atom changed);
bool changes_cover(const Changes *changes, Atom source);
bool changes_cover_finding(const Changes *changes, Atom root, const Finding *finding);
