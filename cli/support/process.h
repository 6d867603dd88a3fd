// Runs other programs, never through a shell. An interrupt leaves none of them running.
#pragma once
#include "analysis/base/buffer.h"
#include "cli/support/words.h"

// A child can open this to hand over data apart from its standard output.
#define PROCESS_CHANNEL "/dev/fd/3"

typedef struct Process {
    WordList arguments;    // the first is the program's path
    const char *directory; // NULL for the current one
    uint32_t tag;          // the caller's own

    int start_error; // an errno value if it did not start
    int status;      // its exit status, or 128 + the signal that ended it
    int signal;      // or 0
    Buffer output, errors, channel;
} Process;

typedef struct ProcessQueue {
    // Fills in the next process to run, if there is one now. It is asked again whenever one has finished.
    bool (*next)(void *context, Process *process);
    // May take the buffers, leaving them zeroed.
    void (*finished)(void *context, Process *process);
    void *context;
} ProcessQueue;

void process_run_queue(const ProcessQueue *queue, uint32_t at_once);

bool process_run(Process *process); // returns process_succeeded; follow it with process_free
bool process_succeeded(const Process *process);
void process_free(Process *process);

// Runs it on the command's own input and output, and sets no buffer.
void process_run_attached(Process *process, bool output_to_errors);
