#include <stdio.h>
#include <string.h>

#include "list.h"

int main(void) {
    list *library = list_new();
    list_give(library, strdup("Prelude"));
    list_give(library, strdup("Fugue"));

    list *playlist = list_new();
    for (int i = list_length(library); i-- > 0;)
        list_lend(playlist, list_at(library, i));
    list_print(playlist);

    // The titles die with the library. The playlist itself lives on, and may be counted.
    list_free(library);
    printf("%d played\n", list_length(playlist));
    list_free(playlist);
    return 0;
}
