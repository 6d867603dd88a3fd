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

    list_free(library);
    printf("%d to play\n", list_length(playlist));
    list_print(playlist); // expect: use-after-kill
    list_free(playlist);
    return 0;
}
