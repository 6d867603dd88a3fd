/* A chained hash map that copies its keys and takes over its values. */
#pragma once
struct map;
struct map *map_new(void (*free_value)(void *));
int map_put(struct map *m, const char *key, void *value);
void *map_get(const struct map *m, const char *key);
void map_free(struct map *m);
