/* A global is read after its release, released twice, or overwritten while it owns a block. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static FILE *log_stream;
static char *title;
static char *banner;

void log_open(const char *path) { log_stream = fopen(path, "a"); }
static void log_close(void) { fclose(log_stream); }
static void log_line(const char *text) { fputs(text, log_stream); }

void farewell_after_the_close(void)
{
    log_close();
    log_line("bye"); // expect: use-after-kill
}

void closed_by_the_error_path_too(int failed)
{
    if (failed)
        log_close();
    log_close(); // expect: double-kill
}

static void set_title(const char *text)
{
    free(title);
    title = strdup(text);
}

void old_title_is_printed(void)
{
    const char *old = title;
    set_title("new");
    puts(old); // expect: use-after-kill
}

void default_is_overwritten(const char *given)
{
    banner = strdup("default"); // expect: leak
    if (given)
        banner = strdup(given);
}

static const char *quoted(const char *text)
{
    static char *last;
    free(last);
    return last = strdup(text);
}

int two_results_at_once(void)
{
    const char *a = quoted("a");
    const char *b = quoted("b");
    return strcmp(a, b); // expect: use-after-kill
}

void published_and_freed(void)
{
    char *made = strdup("x");
    title = made;
    free(made);
    puts(title); // expect: use-after-kill
}
