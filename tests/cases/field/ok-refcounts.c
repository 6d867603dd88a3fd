/* Reference counts in their usual spellings, all balanced. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct blob { int refs; char *bytes; };

static struct blob *blob_new(const char *text)
{
    struct blob *b = malloc(sizeof *b);
    if (!b)
        return NULL;
    b->refs = 1;
    b->bytes = strdup(text);
    return b;
}

static struct blob *blob_get(struct blob *b) { b->refs += 1; return b; }

static void blob_put(struct blob *b)
{
    if (!b || --b->refs > 0)
        return;
    free(b->bytes);
    free(b);
}

int pinned_during_a_call(struct blob *b)
{
    blob_get(b);
    blob_put(b);
    return b->refs;
}

void two_references_of_the_caller(struct blob *b)
{
    blob_put(b);
    blob_put(b);
}

struct view { struct blob *shown; };

void view_set(struct view *v, struct blob *b)
{
    blob_get(b);
    blob_put(v->shown);
    v->shown = b;
}

int shared_by_two_views(struct view *left, struct view *right)
{
    struct blob *b = blob_new("x");
    if (!b)
        return -1;
    view_set(left, b);
    view_set(right, b);
    blob_put(b);
    return left->shown->refs;
}

int pinned_each_round(int rounds)
{
    struct blob *b = blob_new("x");
    int sum = 0;
    if (!b)
        return -1;
    while (rounds-- > 0) {
        struct blob *pin = blob_get(b);
        sum += pin->refs;
        blob_put(pin);
    }
    blob_put(b);
    return sum;
}

struct task { atomic_int refs; int result; };

static void task_put(struct task *t)
{
    if (atomic_fetch_sub(&t->refs, 1) == 1)
        free(t);
}

int atomic_count(void)
{
    struct task *t = calloc(1, sizeof *t);
    if (!t)
        return -1;
    atomic_init(&t->refs, 2);
    task_put(t);
    int result = t->result;
    task_put(t);
    return result;
}

struct peer { pthread_mutex_t guard; unsigned users; int id; };

static void peer_put(struct peer *p)
{
    pthread_mutex_lock(&p->guard);
    int last = p->users-- == 1;
    pthread_mutex_unlock(&p->guard);
    if (last) {
        pthread_mutex_destroy(&p->guard);
        free(p);
    }
}

int count_under_a_lock(struct peer *p)
{
    pthread_mutex_lock(&p->guard);
    p->users++;
    pthread_mutex_unlock(&p->guard);
    peer_put(p);
    return p->id;
}

struct object { long count; void (*destroy)(struct object *); };
#define INCREF(o) ((o)->count++)
#define DECREF(o) do { if (--(o)->count == 0) (o)->destroy(o); } while (0)

static void object_destroy(struct object *o) { free(o); }

long count_in_macros(void)
{
    struct object *o = malloc(sizeof *o);
    if (!o)
        return -1;
    *o = (struct object){ 1, object_destroy };
    INCREF(o);
    DECREF(o);
    long seen = o->count;
    DECREF(o);
    return seen;
}
