#include <stdio.h>

FILE *log_stream;
void log_start(const char *path) { log_stream = fopen(path, "a"); }
void log_stop(void) { fclose(log_stream); }
