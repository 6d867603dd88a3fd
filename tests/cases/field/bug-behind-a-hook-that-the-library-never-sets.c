/* With no main in sight, an exported null pointer is there for the application to set. */
#include <stdlib.h>

char *(*unquote_hook)(const char *) = NULL;
static char *(*private_hook)(const char *) = NULL;

void complete(const char *word)
{
    if (unquote_hook) {
        char *plain = unquote_hook(word);
        free(plain);
        free(plain); // expect: double-kill
    }
    if (private_hook) {
        char *plain = private_hook(word);
        free(plain);
        free(plain);
    }
}
