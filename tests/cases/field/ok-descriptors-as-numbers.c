/* Descriptors that are counted through, kept in sets and tables, or given to another file. */
#include <fcntl.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <unistd.h>

void close_upwards(int limit)
{
    for (int fd = 3; fd < limit; fd++)
        close(fd);
}

void close_downwards(int fd, int spared)
{
    while (--fd > 2)
        if (fd != spared)
            close(fd);
}

void kept_in_a_set(int listener, fd_set *clients)
{
    int client = accept(listener, NULL, NULL);
    if (client >= 0)
        FD_SET(client, clients);
}

void close_those_in_a_set(fd_set *clients, int highest)
{
    for (int fd = 0; fd <= highest; fd++) {
        if (FD_ISSET(fd, clients)) {
            close(fd);
            FD_CLR(fd, clients);
        }
    }
}

static char is_connected[1024];

void kept_as_an_index(int listener)
{
    int client = accept(listener, NULL, NULL);
    if (client >= 0)
        is_connected[client] = 1;
}

struct slot { int fd : 16; };

void kept_in_a_bit_field(struct slot *s, const char *path)
{
    s->fd = open(path, O_RDONLY);
}

void standard_input_is_reopened(void)
{
    close(0);
    open("/dev/null", O_RDWR);
    dup(0);
}

void closed_number_gets_another_file(int fd, int other)
{
    close(fd);
    dup2(other, fd);
    write(fd, "\n", 1);
}
