#include "log.h"

int main(int argc, char **argv) {
    struct log *log = log_open(argc > 1 ? argv[1] : "/dev/stdout");
    if (!log)
        return 1;
    log_line(log, "started");
    log_line(log, "stopped");
    log_close(log);
    return 0;
}
