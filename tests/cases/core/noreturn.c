// A path that ends the process owes nothing and reaches nothing.
#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

_Noreturn void panic(const char *why);
void fatal(const char *format, ...) __attribute__((noreturn));
void complain(const char *why);
typedef void (*handler)(int code) __attribute__((noreturn));

void keyword(char *p, int bad) {
    if (bad) {
        free(p);
        panic("bad");
    }
    free(p);
}

void attribute(int bad) {
    char *p = malloc(8);
    if (bad)
        fatal("%d", bad);
    free(p);
}

void on_a_function_pointer(char *p, handler stop, int bad) {
    if (bad) {
        free(p);
        stop(bad);
    }
    free(p);
}

void builtins(char *p, int bad) {
    if (bad == 1) {
        free(p);
        __builtin_unreachable();
    }
    if (bad == 2) {
        free(p);
        __builtin_trap();
    }
    if (bad == 3) {
        free(p);
        _exit(1);
    }
    free(p);
}

void plain_function_returns(char *p, int bad) {
    if (bad) {
        free(p);
        complain("bad");
    }
    free(p); // expect: double-kill
}

void mistake_before_the_exit(char *p) {
    free(p);
    panic(p); // expect: use-after-kill
}

void endless_loop(char *p, int bad) {
    if (bad) {
        free(p);
        for (;;)
            pause();
    }
    free(p);
}
