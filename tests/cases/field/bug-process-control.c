/* Mistakes beside helpers that look fatal, and around fork, exec and longjmp. */
#include <error.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WARNING, FATAL };
int check(const char *text);

static void report(int level, const char *text)
{
    fputs(text, stderr);
    if (level == FATAL)
        exit(2);
}

void warning_returns(char *p)
{
    if (check(p) < 0) {
        free(p);
        report(WARNING, "bad\n");
    }
    free(p); // expect: double-kill
}

void error_with_status_zero_returns(char *p)
{
    if (check(p) < 0) {
        free(p);
        error(0, 0, "bad");
    }
    p[0] = 0; // expect: use-after-kill
}

void last_words_are_freed(char *p)
{
    free(p);
    report(FATAL, p); // expect: use-after-kill
}

int failed_fork_keeps_the_stream(const char *path)
{
    FILE *log = fopen(path, "a"); // expect: leak
    if (!log)
        return -1;
    pid_t child = fork();
    if (child < 0)
        return -1;
    if (child == 0)
        _exit(0);
    return fclose(log);
}

void failed_exec_falls_into_the_parents_code(int fd, char *const argv[])
{
    if (fork() == 0) {
        close(fd);
        execvp(argv[0], argv);
    }
    close(fd); // expect: double-kill
}

void child_closes_before_it_duplicates(int fd)
{
    if (fork() == 0) {
        close(fd);
        dup2(fd, STDOUT_FILENO); // expect: use-after-kill
        _exit(0);
    }
}

int handler_forgets_the_buffer(jmp_buf recover, const char *text)
{
    char *copy = strdup(text); // expect: leak
    if (setjmp(recover))
        return -1;
    check(text);
    free(copy);
    return 0;
}

int main(int argc, char **argv)
{
    char *name = strdup(argv[0]);
    free(name);
    if (argc > 1)
        puts(name); // expect: use-after-kill
    return 0;
}
