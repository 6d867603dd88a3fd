// Nothing here is annotated: the contracts are inferred from log.c.
#pragma once
#include <stdio.h>

struct log {
    FILE *file;
};

struct log *log_open(const char *path);
void log_line(struct log *log, const char *text);
void log_close(struct log *log);
