#include <stdlib.h>
#include <string.h>

#include "store.h"

char *name_copy(const char *name) {
    return strdup(name);
}

void name_drop(char *name) {
    free(name);
}

void log_end(FILE *log) {
    fclose(log);
}
