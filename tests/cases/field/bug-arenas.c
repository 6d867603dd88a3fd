/* Memory from an arena is used after the arena, freed by itself, or the arena is lost. */
#include <stdlib.h>
#include <string.h>

struct arena { char *base; size_t used, size; };

static int arena_init(struct arena *a, size_t size)
{
    a->base = malloc(size);
    a->used = 0;
    a->size = size;
    return a->base ? 0 : -1;
}

static void *arena_take(struct arena *a, size_t size)
{
    if (a->used + size > a->size)
        return NULL;
    void *p = a->base + a->used;
    a->used += size;
    return p;
}

static void arena_end(struct arena *a) { free(a->base); }

char *result_lives_in_the_scratch_arena(const char *text)
{
    struct arena a;
    if (arena_init(&a, 256) != 0)
        return NULL;
    char *copy = arena_take(&a, strlen(text) + 1);
    if (copy)
        strcpy(copy, text);
    arena_end(&a);
    return copy; // expect: use-after-kill
}

int arena_is_lost_when_full(size_t size)
{
    struct arena a;
    if (arena_init(&a, 256) != 0) // expect: leak
        return -1;
    if (!arena_take(&a, size))
        return -1;
    arena_end(&a);
    return 0;
}

char *arena_on_the_stack(void)
{
    char room[64];
    struct arena a = { room, 0, sizeof room };
    return arena_take(&a, 8); // expect: escape
}

void ended_twice(struct arena *a, int failed)
{
    if (failed)
        arena_end(a);
    arena_end(a); // expect: double-kill
}
