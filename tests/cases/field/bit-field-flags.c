/* A flag that records ownership is a bit-field, with other bits changing around it. */
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct label { unsigned owned : 1, shown : 1, kind : 3; char *text; };

static void label_clear(struct label *l)
{
    if (l->owned)
        free(l->text);
}

void copy_is_freed_under_its_flag(char *text, int copy)
{
    struct label l = { .text = text };
    if (copy) {
        l.text = strdup(text);
        l.owned = 1;
    }
    l.shown = 1;
    label_clear(&l);
}

void wrong_flag_is_set(const char *text)
{
    struct label l = { 0 };
    l.text = strdup(text); // expect: leak
    l.shown = 1;
    label_clear(&l);
}

void literal_is_marked_as_owned(void)
{
    struct label l = { .owned = 1, .kind = 5, .text = "none" };
    label_clear(&l); // expect: invalid-kill
}

void neighbour_changes_between_the_tests(struct label *l, pthread_mutex_t *m)
{
    if (l->owned)
        pthread_mutex_lock(m);
    l->kind = 2;
    if (l->owned)
        pthread_mutex_unlock(m);
}

struct packed { int fd : 16; };

void descriptor_is_kept_in_a_wide_field(struct packed *p, const char *path)
{
    p->fd = open(path, O_RDONLY);
}
