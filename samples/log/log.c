#include "log.h"

#include <stdlib.h>

struct log *log_open(const char *path) {
    struct log *log = malloc(sizeof *log);
    if (!log)
        return NULL;
    log->file = fopen(path, "a");
    if (!log->file) {
        free(log);
        return NULL;
    }
    return log;
}

void log_line(struct log *log, const char *text) {
    fprintf(log->file, "%s\n", text);
}

void log_close(struct log *log) {
    fclose(log->file);
    free(log);
}
