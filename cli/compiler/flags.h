// Turns the flags of any C compiler into flags for Clang that decide what the source means and nothing else:
// none writes a file, loads a plugin or changes a warning.
#pragma once
#include "cli/support/words.h"

// Puts the rest of the word among the ignored flags. To any compiler it is an -f flag that it does not know.
#define FLAGS_IGNORED_MARK "-fcapstate-ignored="

typedef struct Flags {
    WordList kept;
    WordList ignored;   // not kept, though they may change what the source means
    WordList operands;  // the words that are no flags; "-" is standard input
    WordList languages; // for each operand, the -x before it, or ""
    const char *output; // the value of the last -o, or NULL
    bool only_preprocesses, does_not_link;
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
bool flags_is_launcher(const char *program);
bool flags_is_compiler(const char *program); // by its name
bool flags_is_source(const char *word);      // in any language, by its ending
bool flags_is_link_input(const char *word);

// What is wrong with an operand among flags that the user wrote, or NULL if it does no harm there.
const char *flags_refuse_operand(const char *word);

// Appends kept flags in the form in which Clang must get them.
void flags_pass(WordList kept, Words *arguments);

bool flags_only_shape_code(const char *flag); // so that a parse loses nothing if Clang refuses it

// The kept flag that Clang's messages complain of and that a parse can do without, or NULL.
Atom flags_find_rejected(WordList kept, const char *messages);
