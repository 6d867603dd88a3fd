/* Error paths that release too little or too much. */
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int check(const char *text);

char *short_read_loses_the_buffer(FILE *in, size_t size)
{
    char *text = malloc(size + 1); // expect: leak
    if (!text || fread(text, 1, size, in) != size)
        return NULL;
    text[size] = 0;
    return text;
}

int second_open_fails(const char *from, const char *to)
{
    FILE *in = fopen(from, "r"); // expect: leak
    if (!in)
        return -1;
    FILE *out = fopen(to, "w");
    if (!out)
        return -1;
    fclose(in);
    return fclose(out);
}

int both_are_tested_at_once(size_t size)
{
    char *a = malloc(size); // expect: leak
    char *b = malloc(size); // expect: leak
    if (!a || !b)
        return -1;
    free(a);
    free(b);
    return 0;
}

long fstat_failure_keeps_the_descriptor(const char *path)
{
    struct stat st;
    int fd = open(path, O_RDONLY); // expect: leak
    if (fd < 0 || fstat(fd, &st) < 0)
        return -1;
    close(fd);
    return st.st_size;
}

int labels_in_the_wrong_order(const char *path)
{
    int status = -1;
    char *line = malloc(80); // expect: leak
    if (!line)
        return -1;
    FILE *in = fopen(path, "r");
    if (!in)
        goto no_stream;
    status = fgets(line, 80, in) ? 0 : -1;
    fclose(in);
    free(line);
no_stream:
    return status;
}

int freed_before_the_jump_and_at_the_label(const char *text)
{
    char *copy = strdup(text);
    if (!copy)
        return -1;
    if (check(copy) < 0) {
        free(copy);
        goto out;
    }
    puts(copy);
out:
    free(copy); // expect: double-kill
    return 0;
}

int failed_fclose_is_repeated(FILE *out)
{
    if (fputs("x", out) < 0)
        goto fail;
    if (fclose(out) != 0)
        goto fail;
    return 0;
fail:
    fclose(out); // expect: double-kill
    return -1;
}

int stale_pointer_from_the_last_round(const char *const *names)
{
    char *copy = NULL;
    for (; *names; names++) {
        if (check(*names) < 0)
            goto fail;
        copy = strdup(*names);
        free(copy);
    }
    return 0;
fail:
    free(copy); // expect: double-kill
    return -1;
}

int message_names_the_freed_path(const char *name)
{
    char *path = strdup(name);
    if (!path)
        return -1;
    int fd = open(path, O_RDONLY);
    free(path);
    if (fd < 0)
        perror(path); // expect: use-after-kill
    return fd;
}

#define REQUIRE(x) do { if (!(x)) return -1; } while (0)

int return_hidden_in_a_macro(const char *text)
{
    char *copy = strdup(text); // expect: leak
    REQUIRE(copy);
    REQUIRE(check(copy) == 0);
    free(copy);
    return 0;
}

int flag_is_set_too_late(const char *given)
{
    char *name = "none";
    bool owned = false;
    if (given) {
        name = strdup(given); // expect: leak
        if (!name || check(name) < 0)
            goto out;
        owned = true;
    }
    puts(name);
out:
    if (owned)
        free(name);
    return 0;
}

void sizes_disagree(size_t size)
{
    char small[64], *room = small;
    if (size > sizeof small)
        room = malloc(size);
    if (size >= sizeof small)
        free(room); // expect: invalid-kill
}

struct conn { int fd; char *name; };

static int conn_start(struct conn *c)
{
    if (check(c->name) < 0) {
        free(c);
        return -1;
    }
    return 0;
}

struct conn *callee_has_freed_it_on_failure(char *name)
{
    struct conn *c = calloc(1, sizeof *c);
    if (!c)
        return NULL;
    c->name = name;
    if (conn_start(c) < 0) {
        free(c); // expect: double-kill
        return NULL;
    }
    return c;
}

static int conn_name(struct conn *c, const char *name)
{
    c->name = strdup(name);
    if (!c->name)
        return -1;
    if (check(c->name) < 0) {
        free(c->name);
        return -1;
    }
    return 0;
}

static void conn_end(struct conn *c) { free(c->name); }

void failed_setup_leaves_a_dangling_member(const char *name)
{
    struct conn c = { -1, NULL };
    conn_name(&c, name);
    conn_end(&c); // expect: double-kill
}

struct table { char *slots[8]; int count; };

static int table_add(struct table *t, char *item)
{
    if (t->count == 8)
        return -1;
    t->slots[t->count++] = item;
    return 0;
}

int callee_takes_it_only_on_success(struct table *t, const char *text)
{
    char *item = strdup(text); // expect: leak
    if (!item)
        return -1;
    return table_add(t, item);
}

void repeated_option_loses_the_first(int argc, char **argv)
{
    char *output = NULL;
    for (int c; (c = getopt(argc, argv, "o:")) != -1;)
        if (c == 'o')
            output = strdup(optarg); // expect: leak
    free(output);
}

size_t temporary_is_passed_and_dropped(const char *text)
{
    return strlen(strdup(text)); // expect: leak
}

int opened_only_to_see_that_it_exists(const char *path)
{
    return fopen(path, "r") != NULL; // expect: leak
}
