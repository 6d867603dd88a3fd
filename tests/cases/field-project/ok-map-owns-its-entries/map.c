#include <stdlib.h>
#include <string.h>
#include "map.h"

enum { BUCKETS = 31 };
struct entry { struct entry *next; char *key; void *value; };
struct map { struct entry *buckets[BUCKETS]; void (*free_value)(void *); };

static unsigned bucket_of(const char *key) { return (unsigned char)key[0] % BUCKETS; }

static struct entry *find(const struct map *m, const char *key)
{
    struct entry *e = m->buckets[bucket_of(key)];
    while (e && strcmp(e->key, key) != 0)
        e = e->next;
    return e;
}

struct map *map_new(void (*free_value)(void *))
{
    struct map *m = calloc(1, sizeof *m);
    if (m)
        m->free_value = free_value;
    return m;
}

int map_put(struct map *m, const char *key, void *value)
{
    struct entry *e = find(m, key);
    if (e) {
        m->free_value(e->value);
        e->value = value;
        return 0;
    }
    if (!(e = malloc(sizeof *e)) || !(e->key = strdup(key))) {
        free(e);
        return -1;
    }
    e->value = value;
    e->next = m->buckets[bucket_of(key)];
    m->buckets[bucket_of(key)] = e;
    return 0;
}

void *map_get(const struct map *m, const char *key)
{
    struct entry *e = find(m, key);
    return e ? e->value : NULL;
}

void map_free(struct map *m)
{
    for (int i = 0; i < BUCKETS; i++)
        for (struct entry *e = m->buckets[i], *next; e; e = next) {
            next = e->next;
            m->free_value(e->value);
            free(e->key);
            free(e);
        }
    free(m);
}
