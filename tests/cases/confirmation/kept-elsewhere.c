// What a helper also keeps is not its caller's to release, whichever way it is kept.
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

struct log {
    int fd;
};

static struct log *log_new(int fd) {
    struct log *log = malloc(sizeof *log);
    if (!log)
        abort();
    log->fd = fd >= 0 ? fd : STDERR_FILENO;
    return log;
}

struct log *kept_or_a_default(const char *path) {
    int fd = open(path, O_WRONLY);
    return fd < 0 ? NULL : log_new(fd);
}

struct log *only_the_default(const char *path) {
    int fd = open(path, O_WRONLY); // expect: leak
    return fd < 0 ? NULL : log_new(-1);
}

struct table {
    int *counters[8];
    int used;
};
struct host {
    int *load;
    int *own;
};

static int *add_counter(struct table *table) {
    int *counter = calloc(1, sizeof *counter);
    table->counters[table->used++] = counter;
    return counter;
}

void host_start(struct host *host, struct table *table) {
    host->load = add_counter(table);
    host->own = calloc(1, sizeof *host->own); // expect: leak
}

void host_free(struct host *host) {
    free(host);
}

int reads_from_the_terminal(void) {
    close(0);
    if (open("/dev/tty", O_RDONLY) < 0)
        return -1;
    return 0;
}

int opens_it_beside(void) {
    if (open("/dev/tty", O_RDONLY) < 0) // expect: leak
        return -1;
    return 0;
}
