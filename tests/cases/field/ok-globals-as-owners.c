/* Globals and statics own what is stored in them. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static FILE *log_stream;
static char *title;
static struct { char *names[8]; int count; } registry;
static _Thread_local char *scratch;
static pthread_key_t key;

const int *table_made_once(void)
{
    static int *table;
    if (!table)
        table = calloc(256, sizeof *table);
    return table;
}

int table_is_not_the_callers(void) { return table_made_once() ? table_made_once()[1] : 0; }

const char *quoted(const char *text)
{
    static char *last;
    free(last);
    last = malloc(strlen(text) + 3);
    if (last)
        sprintf(last, "'%s'", text);
    return last;
}

void each_result_is_used_in_time(void)
{
    puts(quoted("a"));
    puts(quoted("b"));
}

void log_close(void)
{
    if (log_stream && log_stream != stderr)
        fclose(log_stream);
    log_stream = NULL;
}

void log_open(const char *path)
{
    log_close();
    log_stream = fopen(path, "a");
    if (!log_stream)
        log_stream = stderr;
}

void log_rotates(void)
{
    log_open("a");
    log_open("b");
    fputs("x", log_stream);
    log_close();
    log_close();
}

void title_is_swapped_for_a_while(void)
{
    char *saved = title;
    title = strdup("busy");
    free(title);
    title = saved;
}

void registered_in_an_array(const char *name)
{
    if (registry.count < 8)
        registry.names[registry.count++] = strdup(name);
}

void thread_local_owner(void)
{
    if (!scratch)
        scratch = malloc(64);
}

void thread_specific_owner(void)
{
    char *p = malloc(64);
    if (pthread_setspecific(key, p) != 0)
        free(p);
}

void environment_keeps_the_string(void)
{
    char *setting = strdup("MODE=fast");
    if (setting && putenv(setting) != 0)
        free(setting);
}

void reload_title(void);
char *shared_title;

char unknown_function_may_renew_a_global(void)
{
    free(shared_title);
    reload_title();
    return shared_title[0];
}
