/* An interpreter hands a descriptor to its program as a tagged integer. */
#include <fcntl.h>

long open_for_the_program(const char *path)
{
    int fd = open(path, O_RDONLY);
    return ((long)fd << 1) + 1;
}

long only_says_whether_it_opens(const char *path)
{
    int fd = open(path, O_RDONLY); // expect: leak
    return ((long)(fd >= 0) << 1) + 1;
}
