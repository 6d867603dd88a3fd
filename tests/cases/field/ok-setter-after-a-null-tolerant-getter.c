/* The getter allows for NULL, but the setter does not, so nothing is lost on that path. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct map { char *name, *path; };

static const char *name_of(const struct map *map)
{
    if (!map)
        return NULL;
    return map->name;
}

static int set_path(struct map *map, const char *path)
{
    char *copy = strdup(path);
    if (!copy)
        return -1;
    free(map->path);
    map->path = copy;
    return 0;
}

int build_path(struct map *map)
{
    char path[64];
    snprintf(path, sizeof path, "/maps/%s", name_of(map));
    return set_path(map, path);
}
