#include <stdio.h>
FILE *source_open(const char *command) { return popen(command, "r"); }
void source_close(FILE *in) { pclose(in); }
