/* A member's storage is part of the struct that it is in. */
#include <stdlib.h>

struct name { char text[8]; };
struct person { long id; struct name name; };

char *array_of_a_copy_is_returned(struct name n)
{
    return n.text; // expect: escape
}

void embedded_member_is_freed(struct person *p)
{
    free(&p->name); // expect: invalid-kill
}
