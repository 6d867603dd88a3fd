// Runs Clang with the plugin, one process for each file, to get the files' IR.
#pragma once
#include "analysis/program/program.h"
#include "cli/compiler/compile.h"
#include "cli/compiler/staged.h"
#include "cli/compiler/toolchain.h"

typedef struct Frontend {
    Toolchain toolchain;
    Atom root;
    WordList models; // absolute
    const Staged *staged;
    uint32_t jobs;
} Frontend;

typedef struct Parse {
    Compile compile;
    // The plugin's whole output, which the caller releases: the image, and after it the list of inputs.
    Buffer output;
    size_t image_size;
    IrUnit unit;   // a view of the image
    Atom refused;  // the flags that Clang would not take, as words_add_split reads them; or NULL
    Atom reason;   // why there is no output, or NULL
    Atom messages; // Clang's, if there is a reason
} Parse;

// All that decides the compile's IR, starting with the compiler's path.
WordList frontend_arguments(const Frontend *frontend, const Compile *compile);

typedef void ParseHandler(void *context, Parse *parse);

// Fills each one in from its 'compile'. 'on_success', unless NULL, gets each as soon as it has its output.
void frontend_run(const Frontend *frontend, Parse *const *parses, uint32_t count, ParseHandler *on_success,
                  void *context);

// Clang's messages about a file that does not compile, with a line for each header that it reads.
Atom frontend_trace_headers(const Frontend *frontend, const Compile *compile);
void frontend_list_headers(const char *trace, Atom directory, Words *headers);
