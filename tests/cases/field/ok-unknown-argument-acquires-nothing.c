/* These calls acquire only for certain arguments, and nothing says that they are given those. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

int lock_region(int fd, int command, struct flock *region)
{
    return fcntl(fd, command, region) == -1;
}

size_t directory_length(char *room, size_t size)
{
    getcwd(room, size);
    return strlen(room);
}

static int ensure_room(char **room)
{
    return *room || (*room = strdup("empty"));
}

struct writer { char *room; };

void filled_only_if_it_is_empty(struct writer *w)
{
    char *room = w->room;
    if (ensure_room(&room))
        room[0] = 0;
}
