#include <stdlib.h>
#include "map.h"

int most_frequent(const char *const *words)
{
    struct map *m = map_new(free);
    int most = 0;
    if (!m)
        return -1;
    for (; *words; words++) {
        int *count = map_get(m, *words);
        if (!count) {
            count = calloc(1, sizeof *count);
            if (!count || map_put(m, *words, count) != 0) {
                free(count);
                break;
            }
        }
        if (++*count > most)
            most = *count;
    }
    map_free(m);
    return most;
}
