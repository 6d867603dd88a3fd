/* The error path frees the current slot, and its loop then runs one step too far. */
#include <stdlib.h>

int row_is_wanted(int index);

int make_rows(char **rows, int count)
{
    for (int i = 0; i < count; i++) {
        rows[i] = malloc(80);
        if (!row_is_wanted(i)) {
            free(rows[i]);
            for (int k = 0; k <= i; k++)
                free(rows[k]); // expect: double-kill
            return -1;
        }
    }
    return 0;
}
