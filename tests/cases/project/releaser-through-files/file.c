#include <stdio.h>
void stream_close(FILE *in) { fclose(in); }
