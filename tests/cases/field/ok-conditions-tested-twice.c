/* The test that decides an acquisition decides its release, whatever is called in between. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

int is_threaded;
void work(void);

void global_flag_around_an_unknown_call(pthread_mutex_t *lock)
{
    if (is_threaded)
        pthread_mutex_lock(lock);
    work();
    if (is_threaded)
        pthread_mutex_unlock(lock);
}

void masked_member(struct stat *status)
{
    char *label = "file";
    if (S_ISDIR(status->st_mode))
        label = calloc(1, 8);
    puts(label);
    if (S_ISDIR(status->st_mode))
        free(label);
}

enum { NO_MEMORY = 2, AMBIGUOUS = 7 };
static int last_error;
void set_error(int error) { last_error = error; }
int get_error(void) { return last_error; }
int is_unique(void);

int match(char **candidates)
{
    *candidates = NULL;
    if (is_unique())
        return 1;
    char *all = malloc(8);
    if (!all) {
        set_error(NO_MEMORY);
        return 0;
    }
    set_error(AMBIGUOUS);
    *candidates = all;
    return 0;
}

void error_code_says_what_was_filled(void)
{
    char *candidates;
    if (match(&candidates))
        return;
    work();
    if (get_error() == AMBIGUOUS)
        free(candidates);
}
