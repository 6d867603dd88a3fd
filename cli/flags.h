// Turns the flags of any C compiler into flags for Clang that decide what the source means and nothing else:
// none writes a file, loads a plugin or changes a warning.
#pragma once
#include "cli/words.h"

typedef struct Flags {
    WordList kept;
    const char *language;        // the value of the last -x, or NULL
    const char *dependency_file; // the value of the last -MF, or NULL
    const char *problem;         // a response file that could not be read, or NULL
} Flags;

// 'given' was written for a compiler that runs in 'base'; the result is for one that runs in 'directory'.
Flags flags_clean(WordList given, Atom base, Atom directory);

// The same for a whole recorded command, which starts with the compiler or a launcher such as ccache.
// The language is "none" if the command is no compile of its own.
Flags flags_of_command(WordList command, Atom directory);

bool flags_takes_value(const char *flag); // in the next word
bool flags_mean_c(const Flags *flags, const char *source);

// Appends kept flags in the form in which Clang must get them.
void flags_pass(WordList kept, Words *arguments);

// The kept flag that Clang's messages complain of and that a parse can do without, or NULL.
Atom flags_find_rejected(WordList kept, const char *messages);
