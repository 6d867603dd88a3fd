/* Fatal helpers, assert, setjmp, fork, exec and exit. */
#include <assert.h>
#include <err.h>
#include <error.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WARNING, FATAL };
static jmp_buf recover;
int check(const char *text);

static void report(int level, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vfprintf(stderr, format, args);
    va_end(args);
    if (level == FATAL)
        exit(2);
}

static void require(int ok) { if (!ok) report(FATAL, "failed\n"); }
static void throw(int code) { longjmp(recover, code); }

void fatal_by_its_argument(char *p)
{
    if (check(p) < 0) {
        free(p);
        report(FATAL, "bad\n");
    }
    free(p);
}

void fatal_unless_the_condition_holds(const char *text)
{
    char *p = strdup(text);
    int status = check(text);
    require(status == 0);
    if (status == 0)
        free(p);
}

void fatal_library_functions(char *p, int how)
{
    if (how == 1) {
        free(p);
        errx(1, "bad");
    }
    if (how == 2) {
        free(p);
        error(EXIT_FAILURE, 0, "bad");
    }
    free(p);
}

void assertion_rules_out_the_path(int mode)
{
    char *p = malloc(8);
    assert(mode == 1 || mode == 2);
    if (mode == 1)
        free(p);
    if (mode == 2)
        free(p);
}

void assertion_in_the_default(char *p, int mode)
{
    switch (mode) {
    case 0:
        break;
    default:
        free(p);
        assert(!"unknown mode");
    }
    free(p);
}

void throws_after_releasing(char *p)
{
    if (check(p) < 0) {
        free(p);
        throw(1);
    }
    free(p);
}

int handler_frees_what_came_before(const char *text)
{
    char *copy = strdup(text);
    if (setjmp(recover)) {
        free(copy);
        return -1;
    }
    if (check(text) < 0)
        throw(1);
    free(copy);
    return 0;
}

int handler_frees_what_came_after(const char *text)
{
    char *volatile copy = NULL;
    if (setjmp(recover) == 0) {
        copy = strdup(text);
        if (check(text) < 0)
            throw(1);
    }
    free(copy);
    return 0;
}

int each_process_closes_its_own_ends(char *const argv[])
{
    int ends[2];
    if (pipe(ends) < 0)
        return -1;
    pid_t child = fork();
    if (child < 0) {
        close(ends[0]);
        close(ends[1]);
        return -1;
    }
    if (child == 0) {
        close(ends[0]);
        dup2(ends[1], STDOUT_FILENO);
        execvp(argv[0], argv);
        _exit(127);
    }
    close(ends[1]);
    return ends[0];
}

void child_execs_with_its_memory(const char *command)
{
    char *copy = strdup(command);
    pid_t child = fork();
    if (child == 0) {
        open("/dev/null", O_RDONLY);
        execl("/bin/sh", "sh", "-c", copy, (char *)NULL);
        _exit(127);
    }
    free(copy);
    if (child > 0)
        waitpid(child, NULL, 0);
}

void standard_descriptors_are_redirected(void)
{
    int null = open("/dev/null", O_RDWR);
    if (null < 0)
        return;
    dup2(null, 0);
    dup2(null, 1);
    dup2(null, 2);
    if (null > 2)
        close(null);
}

int main(int argc, char **argv)
{
    char *name = strdup(argv[0]);
    FILE *in = fopen(argv[argc - 1], "r");
    if (!in || !name)
        exit(1);
    puts(name);
    fclose(in);
    exit(0);
}
