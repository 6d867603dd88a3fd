// Constructors, out-parameters and status codes need no annotation.
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct user { char *name; FILE *log; };

static void *checked(size_t size) {
    void *p = malloc(size);
    if (!p)
        abort();
    return p;
}

static struct user *user_new(const char *name) {
    struct user *u = checked(sizeof *u);
    u->name = strcpy(checked(strlen(name) + 1), name);
    u->log = NULL;
    return u;
}

static void user_free(struct user *u) {
    if (!u)
        return;
    if (u->log)
        fclose(u->log);
    free(u->name);
    free(u);
}

static void user_drop(struct user **slot) { user_free(*slot); *slot = NULL; }
static const char *user_name(const struct user *u) { return u->name; }
static char *user_take_name(struct user *u) { char *name = u->name; u->name = NULL; return name; }
static void user_rename(struct user *u, char *name) { free(u->name); u->name = name; }

void two_calls_give_two_objects(void) {
    struct user *a = user_new("a"), *b = user_new("b");
    user_free(a);
    puts(user_name(b));
    user_free(b);
}

void never_freed(void) {
    struct user *u = user_new("a"); // expect: leak
    puts(user_name(u));
}

void shallow_free(void) {
    struct user *u = user_new("a"); // expect: leak
    free(u);
}

void destructor_takes_a_later_member(const char *path) {
    struct user *u = user_new("a");
    u->log = fopen(path, "a");
    user_free(u);
}

void getter_result_dies_with_the_object(void) {
    struct user *u = user_new("a");
    const char *name = user_name(u);
    user_free(u);
    puts(name); // expect: use-after-kill
}

void taken_member_survives(void) {
    struct user *u = user_new("a");
    char *name = user_take_name(u);
    user_free(u);
    puts(name);
    free(name);
}

void setter_frees_the_old_member(struct user *u) {
    const char *old = user_name(u);
    user_rename(u, strdup("b"));
    puts(old); // expect: use-after-kill
}

void setter_takes_the_new_member(void) {
    struct user *u = user_new("a");
    char *name = strdup("b");
    user_rename(u, name);
    user_free(u);
    free(name); // expect: double-kill
}

void clearing_destructor_may_be_repeated(void) {
    struct user *u = user_new("a");
    user_drop(&u);
    user_drop(&u);
}

void plain_destructor_may_not(struct user *u) {
    user_free(u);
    user_free(u); // expect: double-kill
}

static int load(const char *path, char **out) {
    FILE *in = fopen(path, "r");
    if (!in)
        return -ENOENT;
    *out = malloc(64);
    if (!*out) {
        fclose(in);
        return -ENOMEM;
    }
    bool empty = !fgets(*out, 64, in);
    fclose(in);
    if (empty) {
        free(*out);
        return -EIO;
    }
    return 0;
}

static bool load_ok(const char *path, char **out) { return load(path, out) == 0; }

int status_is_passed_on(const char *path) {
    char *text;
    int status = load(path, &text);
    if (status)
        return status;
    free(text);
    return 0;
}

void status_becomes_a_truth_value(const char *path) {
    char *text;
    if (load_ok(path, &text))
        free(text);
}

void truth_value_is_read_backwards(const char *path) {
    char *text = NULL;
    if (load_ok(path, &text)) // expect: leak
        return;
}

void failure_has_freed_it_already(const char *path) {
    char *text = NULL;
    load(path, &text);
    free(text); // expect: double-kill
}

void only_the_harmless_failure_is_let_through(const char *path) {
    char *text = NULL;
    if (load(path, &text) != -EIO)
        free(text);
}

static void maybe_out(char **out) {
    char *made = strdup("x");
    if (out)
        *out = made;
    else
        free(made);
}

void optional_out_parameter(void) {
    char *text;
    maybe_out(NULL);
    maybe_out(&text);
    free(text);
}

void out_parameter_is_filled_twice(void) {
    char *text;
    maybe_out(&text); // expect: leak
    maybe_out(&text);
    free(text);
}
