// Which member of a union is in use is an invariant of the data, which one function does not show.
#include <stdlib.h>

struct answer {
    int name_length, address_count;
    union {
        char *name;
        int *addresses;
    };
};

void each_under_its_own_test(struct answer *answer) {
    if (answer->name_length)
        free(answer->name);
    if (answer->address_count)
        free(answer->addresses); // possible: double-kill
}

void one_member_under_two_tests(struct answer *answer) {
    if (answer->name_length)
        free(answer->name);
    if (answer->address_count)
        free(answer->name); // expect: double-kill
}

void both_with_no_test(struct answer *answer) {
    free(answer->name);
    free(answer->addresses); // expect: double-kill
}

void one_or_the_other(struct answer *answer) {
    if (answer->name_length)
        free(answer->name);
    else
        free(answer->addresses);
}
