// One certain target gets a strong update; several possible targets do not.
#include <stdlib.h>

struct box { char *item; struct box *inner; };
char *current;

void member_is_renewed(struct box *b) {
    free(b->item);
    b->item = malloc(8);
    if (b->item)
        b->item[0] = 0;
}

void member_is_cleared_through_an_alias(struct box *b) {
    struct box *same = b;
    free(b->item);
    same->item = NULL;
    free(b->item);
}

void only_one_of_two_is_cleared(struct box *a, struct box *b, int pick) {
    free(a->item);
    (pick ? a : b)->item = NULL;
    free(a->item); // expect: double-kill
}

void local_copy_is_not_cleared(struct box *b) {
    char *item = b->item;
    free(b->item);
    b->item = NULL;
    free(item); // expect: double-kill
}

void deep_path(struct box *b) {
    free(b->inner->inner->item);
    b->inner->item[0] = 0;
    b->inner->inner->item[0] = 0; // expect: use-after-kill
}

void owner_before_member(struct box *b) {
    free(b);
    free(b->item); // expect: use-after-kill
}

void member_saved_first(struct box *b) {
    char *item = b->item;
    free(b);
    free(item);
}

void three_levels_of_address(void) {
    char *p = malloc(8), **pp = &p, ***ppp = &pp;
    free(**ppp);
    **ppp = NULL;
    free(p);
}

void global_is_renewed(void) {
    free(current);
    current = malloc(8);
}

char global_is_stale(void) {
    free(current);
    return current[0]; // expect: use-after-kill
}

void shadowed_name(char *p) {
    {
        char *p = malloc(8);
        free(p);
    }
    free(p);
}

void null_is_ignored(void) {
    char *p = NULL;
    free(p);
    free(p);
}

void null_on_this_branch(char *p) {
    free(p);
    if (!p)
        free(p);
}

void one_report_for_many_uses(char *p) {
    free(p);
    p[0] = 0; // expect: use-after-kill
    p[1] = 0;
    free(p);
}

void two_resources_get_two_reports(char *a, char *b) {
    free(a);
    free(b);
    a[0] = 0; // expect: use-after-kill
    b[0] = 0; // expect: use-after-kill
}

int one_report_for_many_exits(int mode) {
    char *p = malloc(8); // expect: leak
    if (mode == 1)
        return 1;
    if (mode == 2)
        return 2;
    free(p);
    return 0;
}
