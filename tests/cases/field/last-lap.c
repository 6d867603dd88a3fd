/* What a loop does only in its last lap, or in all but that one. */
#include <stdlib.h>
#include <unistd.h>

void consume(const char *text);

void freed_in_the_last_lap(int count)
{
    if (count < 1)
        return;
    char *text = calloc(1, 8);
    for (int i = 0; i < count; i++) {
        consume(text);
        if (i == count - 1)
            free(text);
    }
}

void freed_in_the_first_lap(int count)
{
    if (count < 2)
        return;
    char *text = calloc(1, 8);
    for (int i = 0; i < count; i++) {
        consume(text); // expect: use-after-kill
        if (i == 0)
            free(text);
    }
}

int pipeline(int stages)
{
    int input = -1;
    for (int i = 0; i < stages; i++) {
        int ends[2] = { -1, -1 };
        if (i < stages - 1 && pipe(ends)) {
            if (input >= 0)
                close(input);
            return -1;
        }
        if (input >= 0)
            close(input);
        if (i < stages - 1)
            close(ends[1]);
        input = ends[0];
    }
    return 0;
}

int pipeline_with_a_pipe_too_many(int stages)
{
    int input = -1;
    for (int i = 0; i < stages; i++) {
        int ends[2];
        if (pipe(ends)) // expect: leak
            exit(1);
        if (input >= 0)
            close(input);
        close(ends[1]);
        input = ends[0];
    }
    return 0;
}
