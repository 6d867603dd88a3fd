/* A callee frees its argument on some paths, and the caller has its own way to know. */
#include <stdlib.h>

struct shared { int value, holders; void (*on_last)(struct shared *); };

static void drop(struct shared *s)
{
    if (--s->holders)
        return;
    if (s->on_last)
        s->on_last(s);
    free(s);
}

static void drop_through_a_wrapper(struct shared *s)
{
    s->value = 0;
    drop(s);
}

int another_holder_keeps_it(struct shared *s)
{
    drop_through_a_wrapper(s);
    return s->value;
}

int count_down(int *count);

static void drop_with_unknown_code(struct shared *s)
{
    if (count_down(&s->holders))
        free(s);
}

int the_count_is_out_of_sight(struct shared *s)
{
    drop_with_unknown_code(s);
    return s->value;
}

int keep_results;
void log_progress(void);

static void finish(struct shared *s)
{
    if (!keep_results)
        free(s);
}

int an_option_decides(struct shared *s)
{
    finish(s);
    log_progress();
    return keep_results ? s->value : 0;
}

struct job { int is_detached, status; };

static void retire(struct job *j)
{
    if (j->is_detached)
        free(j);
}

int a_member_was_read_first(struct job *j)
{
    int is_detached = j->is_detached;
    retire(j);
    return is_detached ? 0 : j->status;
}
