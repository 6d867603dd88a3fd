/* Helpers that take an index, and callers that use them rightly. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct table { int count; char *slots[8]; char **rows; char used[8]; pthread_mutex_t locks[8]; };

static void drop_slot(struct table *t, int i) { free(t->slots[i]); }
static void fill_slot(struct table *t, int i) { t->slots[i] = strdup(""); }

static void clear_slot(struct table *t, int i)
{
    free(t->slots[i]);
    t->slots[i] = NULL;
}

void other_indexes(struct table *t, int i, int j)
{
    drop_slot(t, i);
    drop_slot(t, j);
    drop_slot(t, i + 1);
}

void cleared_or_filled_in_between(struct table *t, int i)
{
    clear_slot(t, i);
    drop_slot(t, i);
    fill_slot(t, i);
    puts(t->slots[i]);
    drop_slot(t, i);
    t->slots[i] = strdup("");
    drop_slot(t, i);
}

void filled_and_dropped_in_loops(void)
{
    struct table t;
    for (int i = 0; i < 8; i++)
        fill_slot(&t, i);
    for (int i = 0; i < 8; i++)
        drop_slot(&t, i);
}

void filled_by_hand_and_dropped_in_a_loop(void)
{
    struct table t = { .count = 2, .slots = { strdup("a"), strdup("b") } };
    for (int i = 0; i < t.count; i++)
        drop_slot(&t, i);
}

static void remove_row(struct table *t, int i)
{
    free(t->rows[i]);
    memmove(&t->rows[i], &t->rows[i + 1], (size_t)(--t->count - i) * sizeof *t->rows);
}

static void remove_by_shifting(struct table *t, int i)
{
    free(t->rows[i]);
    for (t->count--; i < t->count; i++)
        t->rows[i] = t->rows[i + 1];
}

void the_next_row_moves_up(struct table *t, int i)
{
    remove_row(t, i);
    remove_row(t, i);
    while (t->count > i)
        remove_by_shifting(t, i);
    while (t->count)
        remove_by_shifting(t, 0);
}

static void drop_if_used(struct table *t, int i)
{
    if (t->used[i]) {
        puts(t->slots[i]);
        free(t->slots[i]);
        t->used[i] = 0;
    }
}

void a_flag_beside_the_slot(struct table *t, int i)
{
    if (t->used[i])
        drop_if_used(t, i);
    drop_if_used(t, i);
}

static void lock_stripe(struct table *t, int i) { pthread_mutex_lock(&t->locks[i]); }
static void unlock_stripe(struct table *t, int i) { pthread_mutex_unlock(&t->locks[i]); }

void all_stripes_up_to_the_last(struct table *t, int last)
{
    for (int i = 0; i <= last; i++)
        lock_stripe(t, i);
    for (int i = last; i >= 0; i--)
        unlock_stripe(t, i);
}

void all_stripes_from_the_first(struct table *t, int first)
{
    for (int i = first; i < 8; i++)
        lock_stripe(t, i);
    for (int i = 7; i >= first; i--)
        unlock_stripe(t, i);
}

void two_stripes_in_order(struct table *t, int a, int b)
{
    lock_stripe(t, a < b ? a : b);
    if (a != b)
        lock_stripe(t, a < b ? b : a);
    t->count++;
    unlock_stripe(t, a);
    if (a != b)
        unlock_stripe(t, b);
}

void caller_of_two_stripes(struct table *t, int a)
{
    two_stripes_in_order(t, a, 3);
    two_stripes_in_order(t, a, a);
    two_stripes_in_order(t, 1, 2);
    lock_stripe(t, a);
    unlock_stripe(t, a);
}
