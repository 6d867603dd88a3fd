// getcwd allocates only if it is given no buffer.
#include <stdlib.h>
#include <unistd.h>

int into_the_callers(char *buffer, size_t size) {
    return getcwd(buffer, size) != NULL; // possible: leak
}

int into_none(void) {
    return getcwd(NULL, 0) != NULL; // expect: leak
}

int into_its_own(void) {
    char buffer[256];
    return getcwd(buffer, sizeof buffer) != NULL;
}
