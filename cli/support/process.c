#include "cli/support/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/support/interrupt.h"

enum {
    STREAMS = 3, // descriptors 1 to 3 of a child
    NOT_STARTED = 127,
    SIGNALLED = 128,
};

typedef struct Slot {
    Process process;
    pid_t id;               // 0 if the slot is free
    struct pollfd *streams; // a negative descriptor is closed
} Slot;

static pid_t spawn(Process *process, posix_spawn_file_actions_t *actions) {
    sigset_t none, reset;
    sigemptyset(&none);
    sigemptyset(&reset);
    sigaddset(&reset, SIGXFSZ);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &reset);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    if (process->directory)
        posix_spawn_file_actions_addchdir_np(actions, process->directory);
    // Orphans become our children, so that an interrupt can still find them.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    pid_t id = 0;
    process->start_error =
        posix_spawn(&id, process->arguments[0], actions, &attributes, (char **)process->arguments, environ);
    posix_spawnattr_destroy(&attributes);
    return process->start_error ? 0 : id;
}

static void set_status(Process *process, int status) {
    process->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    process->status = process->signal ? SIGNALLED + process->signal : WEXITSTATUS(status);
}

static void close_stream(struct pollfd *stream) {
    if (stream->fd >= 0)
        close(stream->fd);
    *stream = (struct pollfd){.fd = -1};
}

static bool start(Slot *slot) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    int far_ends[STREAMS], opened = 0;
    for (int ends[2]; opened < STREAMS && pipe2(ends, O_CLOEXEC) == 0; opened++) {
        slot->streams[opened] = (struct pollfd){.fd = ends[0], .events = POLLIN};
        far_ends[opened] = ends[1];
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO + opened);
    }
    if (opened == STREAMS)
        slot->id = spawn(&slot->process, &actions);
    else
        slot->process.start_error = errno;
    posix_spawn_file_actions_destroy(&actions);
    for (int i = 0; i < opened; i++) {
        close(far_ends[i]);
        if (!slot->id)
            close_stream(&slot->streams[i]);
    }
    slot->process.status = slot->id ? 0 : NOT_STARTED;
    return slot->id != 0;
}

// Returns whether the child has closed all of its streams.
static bool drain(Slot *slot) {
    Buffer *buffers[STREAMS] = {&slot->process.output, &slot->process.errors, &slot->process.channel};
    bool is_done = true;
    for (int i = 0; i < STREAMS; i++) {
        struct pollfd *stream = &slot->streams[i];
        if (stream->revents) {
            char chunk[1 << 16];
            ssize_t size = read(stream->fd, chunk, sizeof chunk);
            if (size > 0)
                buffer_append(buffers[i], chunk, (size_t)size);
            else if (size == 0 || errno != EINTR)
                close_stream(stream);
        }
        is_done = is_done && stream->fd < 0;
    }
    return is_done;
}

static void finish(const ProcessQueue *queue, Slot *slot) {
    int status = 0;
    if (slot->id && waitpid(slot->id, &status, 0) == slot->id)
        set_status(&slot->process, status);
    interrupt_attend(); // a child that Ctrl-C ended has not crashed
    queue->finished(queue->context, &slot->process);
    process_free(&slot->process);
    *slot = (Slot){.streams = slot->streams};
}

// Returns how many are running.
static uint32_t fill(const ProcessQueue *queue, Slot *slots, uint32_t count) {
    uint32_t running = 0;
    for (Slot *slot = slots; slot < slots + count; slot++) {
        while (!slot->id && queue->next(queue->context, &slot->process))
            if (!start(slot))
                finish(queue, slot);
        running += slot->id != 0;
    }
    return running;
}

// Each child takes descriptors. Half of those that the command may open are left for other uses.
static uint32_t affordable(uint32_t wanted) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur / 2 / STREAMS < wanted)
        wanted = (uint32_t)(limit.rlim_cur / 2 / STREAMS);
    return wanted ? wanted : 1;
}

void process_run_queue(const ProcessQueue *queue, uint32_t at_once) {
    uint32_t count = affordable(at_once), watched = count * STREAMS + 1;
    Slot *slots = memory_zeroed(count, sizeof *slots);
    struct pollfd *watches = memory_zeroed(watched, sizeof *watches);
    for (uint32_t i = 0; i < watched; i++)
        watches[i].fd = -1;
    for (uint32_t i = 0; i < count; i++)
        slots[i].streams = &watches[1 + i * STREAMS];
    watches[0] = (struct pollfd){.fd = interrupt_hold(), .events = POLLIN};
    while (fill(queue, slots, count)) {
        if (poll(watches, watched, -1) < 0)
            continue;
        if (watches[0].revents)
            interrupt_attend();
        for (Slot *slot = slots; slot < slots + count; slot++)
            if (slot->id && drain(slot))
                finish(queue, slot);
    }
    interrupt_release();
    free(watches);
    free(slots);
}

typedef struct Single {
    Process *process;
    bool is_taken;
} Single;

static bool single_next(void *context, Process *process) {
    Single *single = context;
    if (single->is_taken)
        return false;
    *process = *single->process;
    single->is_taken = true;
    return true;
}

static void single_finished(void *context, Process *process) {
    Single *single = context;
    *single->process = *process;
    *process = (Process){0};
}

bool process_run(Process *process) {
    Single single = {process, false};
    process_run_queue(&(ProcessQueue){single_next, single_finished, &single}, 1);
    return process_succeeded(process);
}

bool process_succeeded(const Process *process) {
    return !process->start_error && process->status == 0;
}

void process_free(Process *process) {
    buffer_free(&process->output);
    buffer_free(&process->errors);
    buffer_free(&process->channel);
}

void process_run_attached(Process *process, bool output_to_errors) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (output_to_errors)
        posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    struct pollfd watch = {.fd = interrupt_hold(), .events = POLLIN};
    pid_t id = spawn(process, &actions);
    posix_spawn_file_actions_destroy(&actions);
    process->status = NOT_STARTED;
    while (id) {
        int status;
        pid_t ended = waitpid(-1, &status, WNOHANG); // any child, so that adopted orphans do not pile up
        if (ended == id)
            set_status(process, status);
        if (ended == id || ended < 0)
            break;
        if (ended == 0 && poll(&watch, 1, -1) > 0)
            interrupt_attend();
    }
    interrupt_release();
}
