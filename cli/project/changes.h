// Narrows a check of the whole project to what a change is answerable for: the changed files, those that
// include one of them, and findings elsewhere whose story runs through a changed line.
#pragma once
#include "analysis/program/finding.h"
#include "cli/support/atom_set.h"
#include "cli/support/words.h"

typedef enum FocusKind {
    FOCUS_NONE, // everything counts
    FOCUS_STAGED,
    FOCUS_NAMED,
    FOCUS_REBUILT, // the files that a build compiled, among those that it had compiled earlier
} FocusKind;

typedef struct Focus {
    FocusKind kind;
    Atom git_top; // or NULL
    Words changed;
    bool has_folder_links; // among them
    AtomSet is_changed, is_deleted;
    AtomSet is_foreign;        // changed, but in a submodule or outside the project: not checked on their own
    AtomSet sources, affected; // of the compiles
    AtomSet inputs_seen, inputs_changed;
    AtomSet is_read; // the real paths of the changed files that a compile reads
} Focus;

void focus_add_changed(Focus *focus, Atom file);
void focus_free(Focus *focus);

// Tell it of each source, with the files that it read (analysis/ir/inputs.h), before asking what it covers.
void focus_add_source(Focus *focus, Atom source, const char *inputs, size_t size);
// The same for one that did not compile, from Clang's messages under -H.
void focus_add_broken_source(Focus *focus, Atom source, Atom directory, const char *messages);

bool focus_is_read(const Focus *focus, Atom changed);
bool focus_covers(const Focus *focus, Atom source);
bool focus_covers_finding(const Focus *focus, Atom root, const Finding *finding);
