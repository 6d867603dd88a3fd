/* A helper releases or locks the element whose index it is given. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct entry { int fd; char *name; };
struct table { int count; char *slots[8]; struct entry entries[4]; struct entry **rows; pthread_mutex_t locks[8]; };

static void drop_slot(struct table *t, int i) { free(t->slots[i]); }

void freed_by_helper_and_caller(struct table *t, int i)
{
    drop_slot(t, i);
    free(t->slots[i]); // expect: double-kill
}

void with_a_constant_index(struct table *t)
{
    drop_slot(t, 2);
    puts(t->slots[2]); // expect: use-after-kill
}

void with_a_loop_index(struct table *t)
{
    for (int i = 0; i < t->count; i++) {
        drop_slot(t, i);
        puts(t->slots[i]); // expect: use-after-kill
    }
}

void another_slot_is_left(void)
{
    struct table t = { 0 };
    t.slots[0] = strdup("a");
    t.slots[1] = strdup("b"); // expect: leak
    drop_slot(&t, 0);
}

static void close_entry(struct table *t, size_t i)
{
    close(t->entries[i].fd);
    free(t->entries[i].name);
}

static void retire_entry(struct table *t, size_t which) { close_entry(t, which); }

void member_of_an_element(struct table *t, size_t i)
{
    retire_entry(t, i);
    close(t->entries[i].fd); // expect: double-kill
}

static void remove_row(struct table *t, int i)
{
    free(t->rows[i]);
    t->rows[i] = t->rows[--t->count];
}

int row_kept_across_its_removal(struct table *t)
{
    for (int i = 0; i < t->count; i++) {
        struct entry *row = t->rows[i];
        if (row->fd < 0) {
            remove_row(t, i);
            return row->fd; // expect: use-after-kill
        }
    }
    return 0;
}

static struct entry *by_descriptor[64];

static void disconnect(int fd)
{
    free(by_descriptor[fd]);
    by_descriptor[fd] = NULL;
}

void global_table(int fd)
{
    struct entry *e = by_descriptor[fd];
    disconnect(fd);
    puts(e->name); // expect: use-after-kill
}

static void lock_stripe(struct table *t, unsigned i) { pthread_mutex_lock(&t->locks[i]); }
static void unlock_stripe(struct table *t, unsigned i) { pthread_mutex_unlock(&t->locks[i]); }

int stripe_left_locked(struct table *t, unsigned i)
{
    lock_stripe(t, i); // expect: leak
    if (!t->slots[i])
        return -1;
    unlock_stripe(t, i);
    return 0;
}

void stripe_locked_twice(struct table *t, unsigned hash)
{
    unsigned i = hash % 8;
    pthread_mutex_lock(&t->locks[i]);
    lock_stripe(t, i); // expect: wrong-state
    unlock_stripe(t, i);
}
