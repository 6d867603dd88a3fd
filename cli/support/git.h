// What the command asks of git. Paths are absolute.
#pragma once
#include "cli/support/words.h"

// The top of the work tree around the current folder. If there is none, NULL, and 'cause' says why.
Atom git_find_top(const char **cause);

bool git_list_c_files(Atom top, Words *files); // all that the index has, and its submodules'
// What the next commit changes, which of those it deletes, and the submodules that it moves or adds.
bool git_list_staged(Atom top, Words *changed, Words *deleted, Words *submodules);
// The files in a submodule's work tree that differ from those at the commit that HEAD gives it.
bool git_list_submodule(Atom top, Atom submodule, Words *changed);
bool git_is_submodule(Atom top, Atom folder); // 'top' may be NULL
bool git_submodule_is_as_staged(Atom top, Atom submodule);
// The files whose content in the work tree is not what is staged.
bool git_list_unstaged(Atom top, Words *files);
bool git_copy_staged(Atom top, const Words *files, Atom folder); // to their places below 'folder'

// Whether the line differs from HEAD's, in the index or else in the work tree. True if git cannot say.
bool git_line_is_new(Atom top, bool in_index, Atom file, uint32_t line);
