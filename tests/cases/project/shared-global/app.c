#include <stdio.h>

extern FILE *log_stream;
void log_start(const char *path);
void log_stop(void);

void restarted(void) {
    log_stop();
    log_start("b");
    if (log_stream)
        fputs("x", log_stream);
}

void written_after_the_stop(void) {
    log_stop();
    fputs("x", log_stream); // expect: use-after-kill
}
