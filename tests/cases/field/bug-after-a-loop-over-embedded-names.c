/* A cursor that is NULL or the address of a member can be either, so the loop ends. */
#include <stdlib.h>

struct entry {
    struct entry *next;
    char name[16];
};
struct entry *first_entry(void);
struct entry *entry_after(const char *name);
void show(const char *name);

static void show_all(void)
{
    struct entry *e = first_entry();
    for (const char *name = e ? e->name : NULL; name; name = e ? e->name : NULL) {
        show(name);
        e = entry_after(name);
    }
}

void finish(char *buffer)
{
    free(buffer);
    show_all();
    free(buffer); // expect: double-kill
}

void member_address_is_never_null(struct entry *e, char *buffer)
{
    const char *name = e->name;
    if (!name)
        free(buffer);
    free(buffer);
}
