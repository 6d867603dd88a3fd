// A local's address may not outlive its function.
#include <stdlib.h>
#include <string.h>

struct view { const char *at; int length; };
int *last_seen;
void inspect(const int *p);

int *member_of_a_local(void) {
    struct view v = {0};
    int *p = &v.length;
    return p; // expect: escape
}

int *parameter(int n) {
    int *p = &n;
    return p; // expect: escape
}

void into_a_global(void) {
    int n = 0;
    last_seen = &n; // expect: escape
}

void into_a_global_for_a_while(void) {
    int n = 0;
    int *saved = last_seen;
    last_seen = &n;
    inspect(last_seen);
    last_seen = saved;
}

void into_an_out_parameter(char **out) {
    char text[8] = "";
    *out = text; // expect: escape
}

struct view inside_a_returned_struct(void) {
    char text[8] = "";
    struct view v = {text, 0};
    return v; // expect: escape
}

const char *on_one_branch(const char *given) {
    char fallback[8] = "none";
    const char *p = given ? given : fallback;
    return p; // expect: escape
}

char *static_storage_lasts(void) {
    static char text[8];
    return text;
}

char *copy_lasts(void) {
    char text[8] = "x";
    return strdup(text);
}

int into_another_local(void) {
    char text[8] = "x";
    struct view v = {text, 1};
    return v.at[0];
}

static char *same(char *p) { return p; }
static void remember(int *p) { last_seen = p; }

char *through_a_helper(void) {
    char text[8];
    return same(text); // expect: escape
}

char helper_returns_the_callers_local(void) {
    char text[8] = "x";
    return *same(text);
}

void stored_by_a_helper(void) {
    int n = 0;
    remember(&n); // expect: escape
}
