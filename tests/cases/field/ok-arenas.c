/* Arenas, pools and free lists own what they hand out. */
#include <stdlib.h>
#include <string.h>

struct chunk { struct chunk *next; size_t used; char room[4096]; };
struct arena { struct chunk *chunks; };

static void *arena_take(struct arena *a, size_t size)
{
    struct chunk *c = a->chunks;
    if (!c || c->used + size > sizeof c->room) {
        c = malloc(sizeof *c);
        if (!c)
            abort();
        c->next = a->chunks;
        c->used = 0;
        a->chunks = c;
    }
    c->used += size;
    return c->room + c->used - size;
}

static void arena_clear(struct arena *a)
{
    while (a->chunks) {
        struct chunk *c = a->chunks;
        a->chunks = c->next;
        free(c);
    }
}

void callers_arena(struct arena *a, const char *text) { strcpy(arena_take(a, 32), text); }

int local_arena(int count)
{
    struct arena a = { NULL };
    int sum = 0;
    for (int i = 0; i < count; i++) {
        int *cell = arena_take(&a, sizeof *cell);
        sum += *cell = i;
    }
    arena_clear(&a);
    return sum;
}

void arena_is_reused(struct arena *a)
{
    *(char *)arena_take(a, 1) = 0;
    arena_clear(a);
    *(char *)arena_take(a, 1) = 0;
    arena_clear(a);
    arena_clear(a);
}

struct pool { void *blocks[64]; int count; };

static void *pool_take(struct pool *p, size_t size)
{
    return p->count < 64 ? p->blocks[p->count++] = malloc(size) : NULL;
}

int pool_remembers_each_block(void)
{
    struct pool p = { .count = 0 };
    int ok = pool_take(&p, 8) && pool_take(&p, 16);
    while (p.count > 0)
        free(p.blocks[--p.count]);
    return ok;
}

struct cell { struct cell *next; int value; };
static struct cell *spare;
static int spare_count;

static struct cell *cell_get(void)
{
    struct cell *c = spare;
    if (!c)
        return malloc(sizeof *c);
    spare = c->next;
    spare_count--;
    return c;
}

static void cell_put(struct cell *c)
{
    if (spare_count > 16) {
        free(c);
        return;
    }
    c->next = spare;
    spare = c;
    spare_count++;
}

void free_list_recycles(int rounds)
{
    while (rounds-- > 0) {
        struct cell *c = cell_get();
        if (!c)
            return;
        c->value = rounds;
        cell_put(c);
    }
}

double **rows_share_one_block(int rows, int columns)
{
    double **m = malloc(rows * sizeof *m);
    if (!m)
        return NULL;
    m[0] = calloc(rows, columns * sizeof **m);
    if (!m[0]) {
        free(m);
        return NULL;
    }
    for (int r = 1; r < rows; r++)
        m[r] = m[r - 1] + columns;
    return m;
}
