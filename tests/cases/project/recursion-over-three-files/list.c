#include "value.h"
#include <stdlib.h>

void list_free(struct list *l) {
    if (!l)
        return;
    member_free(l->member);
    list_free(l->next);
    free(l);
}
