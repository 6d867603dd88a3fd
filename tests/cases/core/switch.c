// switch: fall-through, ranges, missing defaults, and what a case tells about its value.
#include <stdlib.h>

enum mode { COPY, BORROW, SKIP };

void each_case_frees_once(char *p, int mode) {
    switch (mode) {
    case 0:
        p[0] = 0;
        __attribute__((fallthrough));
    case 1:
        free(p);
        break;
    default:
        free(p);
    }
}

void no_default_loses_it(int mode) {
    char *p = malloc(8); // expect: leak
    switch (mode) {
    case 0:
    case 1:
        free(p);
    }
}

void default_in_the_middle(char *p, int mode) {
    switch (mode) {
    case 0:
        break;
    default:
        free(p);
    case 1:
        p[0] = 0; // expect: use-after-kill
    }
}

void range_excludes_the_later_test(char *p, int c) {
    switch (c) {
    case '0' ... '9':
        free(p);
        break;
    }
    if (c == 'x')
        p[0] = 0;
}

void range_includes_the_later_test(char *p, int c) {
    switch (c) {
    case '0' ... '9':
        free(p);
        break;
    }
    if (c == '7')
        p[0] = 0; // expect: use-after-kill
}

void two_switches_agree(enum mode mode, char *given) {
    char *p = given;
    switch (mode) {
    case COPY:
        p = malloc(8);
        break;
    default:
        break;
    }
    switch (mode) {
    case BORROW:
    case SKIP:
        break;
    case COPY:
        free(p);
    }
}

void default_excludes_the_cases(char *p, int mode) {
    switch (mode) {
    case 1:
    case 2:
        break;
    default:
        free(p);
    }
    if (mode == 2)
        free(p);
}

void continue_skips_the_release(const int *kinds, int count) {
    for (int i = 0; i < count; i++) {
        char *p = malloc(8); // expect: leak
        switch (kinds[i]) {
        case 0:
            continue;
        case 1:
            break;
        }
        free(p);
    }
}

void constant_selector(char *p) {
    switch (2) {
    case 1:
        free(p);
        break;
    case 2:
        break;
    }
    free(p);
}

void unrolled_copy(const char *from, int count) {
    char *block = malloc(count + 4), *to = block;
    if (!block)
        return;
    int rounds = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3:      *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds > 0);
    }
    free(block);
}
