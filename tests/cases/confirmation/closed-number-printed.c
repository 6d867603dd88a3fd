// A descriptor's number may be logged after it is closed.
#include <unistd.h>

void say(const char *format, ...);
void watch(int fd);

void logs_it(int fd) {
    if (close(fd))
        say("cannot close %d", fd);
}

void passes_it_on(int fd) {
    close(fd);
    watch(fd); // expect: use-after-kill
}
