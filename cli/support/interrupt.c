#include "cli/support/interrupt.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

enum {
    PAUSE_MILLISECONDS = 10,
    POLITE_PAUSES = 200, // make needs a moment to delete its half-written targets
    ALL_PAUSES = 500,
};

typedef struct Relative {
    pid_t id, parent;
    bool is_ours;
} Relative;

typedef VEC(Relative) Relatives;

static uint32_t holds;
static int signals = -1;
static sigset_t earlier_mask;
static Words scratch_folders;

int interrupt_hold(void) {
    if (holds++)
        return signals;
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGCHLD);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct sigaction action;
        if (sigaction(endings[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) // as under nohup
            sigaddset(&held, endings[i]);
    }
    sigprocmask(SIG_BLOCK, &held, &earlier_mask);
    signals = signalfd(-1, &held, SFD_CLOEXEC | SFD_NONBLOCK);
    return signals;
}

void interrupt_release(void) {
    if (--holds)
        return;
    interrupt_attend();
    close(signals);
    sigprocmask(SIG_SETMASK, &earlier_mask, NULL);
}

// /proc/PID/stat starts "PID (name) state parent". The name may hold any character.
static void add_if_running(Relatives *all, const char *id) {
    Buffer status = {0};
    const char *end =
        path_read(text_format("/proc/%s/stat", id), &status) ? strrchr(buffer_text(&status), ')') : NULL;
    if (end && strlen(end) > 4 && end[2] != 'Z')
        VEC_PUSH(*all, (Relative){(pid_t)strtol(id, NULL, 10), (pid_t)strtol(end + 4, NULL, 10), false});
    buffer_free(&status);
}

static uint32_t signal_below(Relatives *all, pid_t parent, int number) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < all->count; i++) {
        Relative *relative = &all->at[i];
        if (relative->parent != parent || relative->is_ours)
            continue;
        relative->is_ours = true;
        kill(relative->id, number);
        count += 1 + signal_below(all, relative->id, number);
    }
    return count;
}

// Returns how many there are. A process group would be simpler, but would cut a build off from the terminal.
static uint32_t signal_descendants(int number) {
    DIR *folder = opendir("/proc");
    if (!folder)
        return 0;
    Relatives all = {0};
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (entry->d_name[0] >= '1' && entry->d_name[0] <= '9')
            add_if_running(&all, entry->d_name);
    closedir(folder);
    uint32_t count = signal_below(&all, getpid(), number);
    free(all.at);
    return count;
}

static void end_descendants(int first_signal) {
    int number = first_signal;
    for (int pauses = 0; pauses < ALL_PAUSES && signal_descendants(number); pauses++) {
        poll(NULL, 0, PAUSE_MILLISECONDS);
        number = pauses < POLITE_PAUSES ? 0 : SIGKILL;
    }
    while (waitpid(-1, NULL, WNOHANG) > 0)
        continue;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

static void remove_newest_folder(void) {
    nftw(scratch_folders.at[--scratch_folders.count], remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void interrupt_attend(void) {
    struct signalfd_siginfo received;
    while (read(signals, &received, sizeof received) == sizeof received) {
        int number = (int)received.ssi_signo;
        if (number == SIGCHLD)
            continue;
        message_end_progress();
        // The terminal has told the whole process group already.
        end_descendants(received.ssi_code == SI_KERNEL ? 0 : number);
        while (scratch_folders.count)
            remove_newest_folder();
        sigprocmask(SIG_SETMASK, &earlier_mask, NULL);
        raise(number);
        _Exit(128 + number);
    }
}

Atom interrupt_make_scratch(void) {
    const char *parent = getenv("TMPDIR");
    Buffer name = {0};
    buffer_format(&name, "%s/capstate-XXXXXX",
                  path_join(path_current(), parent && path_is_folder(parent) ? parent : "/tmp"));
    interrupt_hold();
    Atom folder = mkdtemp(name.bytes) ? atom_of(name.bytes) : NULL;
    int cause = errno;
    buffer_free(&name);
    if (folder)
        VEC_PUSH(scratch_folders, folder);
    else
        interrupt_release();
    errno = cause;
    return folder;
}

void interrupt_remove_scratch(void) {
    remove_newest_folder();
    interrupt_release();
}
