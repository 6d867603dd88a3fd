#include <stdio.h>
FILE *source_open(const char *command);
void source_close(FILE *in), stream_close(FILE *in);

void matching(const char *command) {
    FILE *in = source_open(command);
    if (in)
        source_close(in);
}

void mismatched(const char *command) {
    FILE *in = source_open(command);
    if (in)
        stream_close(in); // expect: invalid-kill
}
