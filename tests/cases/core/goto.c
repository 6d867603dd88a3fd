// Plain and computed goto.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int attempt(const char *text);

int retry_frees_each_round(const char *text, int tries) {
    char *copy;
again:
    copy = strdup(text);
    if (!copy)
        return -1;
    int status = attempt(copy);
    free(copy);
    if (status && tries--)
        goto again;
    return status;
}

int retry_loses_the_last_round(const char *text, int tries) {
    char *copy;
again:
    copy = strdup(text); // expect: leak
    if (!copy)
        return -1;
    if (attempt(copy) && tries--)
        goto again;
    free(copy);
    return 0;
}

void backward_jump_frees_again(char *p, int tries) {
again:
    free(p); // expect: double-kill
    if (tries-- > 0)
        goto again;
}

void jump_over_the_second_release(char *p) {
    free(p);
    goto out;
    free(p);
out:;
}

int jump_out_of_two_loops(int rows, int columns) {
    for (int r = 0; r < rows; r++) {
        char *row = calloc(1, 8); // expect: leak
        if (!row)
            return -1;
        for (int c = 0; c < columns; c++)
            if (attempt(row))
                goto found;
        free(row);
    }
    return 0;
found:
    return 1;
}

void jump_into_a_loop(int resume, int rounds) {
    char *p = NULL;
    if (resume)
        goto middle;
    while (rounds-- > 0) {
        p = malloc(8);
    middle:
        free(p);
    }
}

int threaded_interpreter(const unsigned char *code) {
    static void *const handler[] = {&&halt, &&clear, &&add};
    int *sum = calloc(1, sizeof *sum);
    if (!sum)
        return -1;
    goto *handler[*code++];
clear:
    *sum = 0;
    goto *handler[*code++];
add:
    *sum += *code++;
    goto *handler[*code++];
halt:;
    int result = *sum;
    free(sum);
    return result;
}

int threaded_interpreter_with_a_trap(const unsigned char *code) {
    static void *const handler[] = {&&halt, &&trap, &&add};
    int *sum = calloc(1, sizeof *sum); // expect: leak
    if (!sum)
        return -1;
    goto *handler[*code++];
add:
    *sum += *code++;
    goto *handler[*code++];
trap:
    return -1;
halt:
    free(sum);
    return 0;
}

int local_label(const char *path) {
    FILE *in = fopen(path, "r");
    int first = ({
        __label__ done;
        int c = EOF;
        if (!in)
            goto done;
        c = fgetc(in);
        fclose(in);
    done:
        c;
    });
    return first;
}
