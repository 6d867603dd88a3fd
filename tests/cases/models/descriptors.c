// Descriptors, pipes, directories and processes.
#define _GNU_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

long asking_hides_no_leak(const char *path) {
    struct stat status;
    int fd = open(path, O_RDONLY); // expect: leak
    if (fd == -1)
        return -1;
    if (fstat(fd, &status) != 0)
        return -1;
    close(fd);
    return status.st_size;
}

void a_duplicate_outlives_its_original(int fd) {
    int copy = dup(fd);
    close(fd);
    if (copy < 0)
        return;
    write(copy, "x", 1);
    close(copy);
    write(fd, "x", 1); // expect: use-after-kill
}

void redirection_owes_nothing_new(const char *path) {
    int fd = open(path, O_WRONLY);
    if (fd < 0)
        return;
    dup2(fd, STDOUT_FILENO);
    if (fd > STDERR_FILENO)
        close(fd);
}

void a_discarded_duplicate_fills_a_standard_descriptor(int fd) {
    close(STDIN_FILENO);
    dup(fd);
}

int only_some_commands_duplicate(int fd) {
    fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
    return fcntl(fd, F_DUPFD_CLOEXEC, 10) >= 0; // expect: leak
}

int each_end_of_a_pipe_is_owed(void) {
    int ends[2];
    if (pipe(ends) < 0) // expect: leak
        return -1;
    return ends[0];
}

int a_child_gets_one_end(char *const command[]) {
    int ends[2];
    if (pipe2(ends, 0) == -1)
        return -1;
    pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        dup2(ends[1], STDOUT_FILENO);
        close(ends[1]);
        execvp(command[0], command);
        _exit(127);
    }
    close(ends[1]);
    if (child > 0)
        return ends[0];
    close(ends[0]);
    return -1;
}

void failed_fdopen_leaves_the_descriptor(char *pattern) {
    int fd = mkstemp(pattern); // expect: leak
    if (fd < 0)
        return;
    FILE *out = fdopen(fd, "w");
    if (out)
        fclose(out);
}

int the_queue_takes_the_descriptor(int queue, const char *path) {
    int fd = open(path, O_RDONLY);
    if (fd < 0)
        return -1;
    struct epoll_event event = {.events = EPOLLIN, .data.fd = fd};
    return epoll_ctl(queue, EPOLL_CTL_ADD, fd, &event);
}

char an_entry_ends_with_its_directory(const char *path) {
    DIR *directory = opendir(path);
    if (!directory)
        return 0;
    struct dirent *entry = readdir(directory);
    closedir(directory);
    return entry ? entry->d_name[0] : 0; // expect: use-after-kill
}

int scandir_gives_a_list(const char *path) {
    struct dirent **names;
    int count = scandir(path, &names, NULL, alphasort);
    if (count < 0)
        return -1;
    for (int i = 0; i < count; i++)
        free(names[i]);
    free(names);
    return count;
}

int realpath_allocates_only_without_a_buffer(const char *path) {
    char buffer[4096];
    if (!realpath(path, buffer))
        return 0;
    return realpath(path, NULL) != NULL; // expect: leak
}

long reading_an_attribute_hands_nothing_on(const char *path, char *value) {
    int fd = open(path, O_RDONLY); // expect: leak
    return fd < 0 ? -1 : fgetxattr(fd, "user.tag", value, 8);
}
