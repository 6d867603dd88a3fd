// Runs each program of a batch on all its inputs, and prints the first violation of each execution:
//
//     PROGRAM RULE LINE INPUTS
//
// once for each rule and line. INPUTS has a digit for each choice: a, b, n + 1, then every coin
// and every call that can fail. The rule "undecided" marks an execution that the rules say nothing of
// (it used a null pointer), or a program with too many executions to try.
#define MONITOR_IMPLEMENTATION
#include "monitor.h"

#include <setjmp.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_OBJECTS = 4096,
    MAX_CHOICES = 256,
    MAX_EXECUTIONS = 200000,
    MAX_REPORTS = 64
};
enum {
    MAX_MORE = 3
};
enum {
    CLOSED = 1,
    OPEN = 2,
    KILLED = 4
};

struct res {
    int state;
    int line;
};

int monitor_line;

static struct {
    res resources[MAX_OBJECTS];
    struct pair pairs[MAX_OBJECTS];
    int resource_count;
    int pair_count;
    int more_count;
    int choices_made;
    jmp_buf stop;
} execution;

// The choices of the current execution. They count up like an odometer, last digit first.
static struct {
    int taken[MAX_CHOICES];
    int options[MAX_CHOICES];
    int length;
} inputs;

static struct {
    int program;
    const char *rules[MAX_REPORTS];
    int lines[MAX_REPORTS];
    int count;
} reported;

static void monitor_report(const char *rule, int line) {
    for (int i = 0; i < reported.count; i++)
        if (reported.lines[i] == line && strcmp(reported.rules[i], rule) == 0)
            return;
    if (reported.count == MAX_REPORTS)
        return;
    reported.rules[reported.count] = rule;
    reported.lines[reported.count++] = line;
    printf("%d %s %d ", reported.program, rule, line);
    for (int i = 0; i < execution.choices_made; i++)
        printf("%d", inputs.taken[i]);
    printf("\n");
}

static _Noreturn void monitor_stop(const char *rule) {
    monitor_report(rule, monitor_line);
    longjmp(execution.stop, 1);
}

static int monitor_choose(int options) {
    if (execution.choices_made == MAX_CHOICES)
        monitor_stop("undecided");
    if (execution.choices_made == inputs.length) {
        inputs.taken[inputs.length] = 0;
        inputs.options[inputs.length++] = options;
    }
    return inputs.taken[execution.choices_made++];
}

static bool monitor_next_inputs(void) {
    for (; inputs.length > 0; inputs.length--)
        if (++inputs.taken[inputs.length - 1] < inputs.options[inputs.length - 1])
            return true;
    return false;
}

static void monitor_need(const res *r, int states) {
    if (!r)
        monitor_stop("undecided");
    if (r->state == KILLED)
        monitor_stop("use-after-kill");
    if (!(r->state & states))
        monitor_stop("wrong-state");
}

static void monitor_need_killable(const res *r, int states) {
    if (r->state == KILLED)
        monitor_stop("double-kill");
    monitor_need(r, states);
}

static void monitor_kill(res *r, int states) {
    if (!r)
        return;
    monitor_need_killable(r, states);
    r->state = KILLED;
}

int coin(void) {
    return monitor_choose(2);
}

int more(void) {
    if (execution.more_count == MAX_MORE || !coin())
        return 0;
    execution.more_count++;
    return 1;
}

res *res_new(void) {
    if (execution.resource_count == MAX_OBJECTS)
        monitor_stop("undecided");
    res *r = &execution.resources[execution.resource_count++];
    *r = (res){CLOSED, monitor_line};
    return r;
}

res *res_try_new(void) {
    return coin() ? NULL : res_new();
}

int res_create(res **out) {
    if (coin())
        return -1;
    *out = res_new();
    return 0;
}

void res_open(res *r) {
    monitor_need(r, CLOSED);
    r->state = OPEN;
}

int res_try_open(res *r) {
    monitor_need(r, CLOSED);
    if (coin())
        return -1;
    r->state = OPEN;
    return 0;
}

void res_use(res *r) {
    monitor_need(r, OPEN);
}

void res_touch(res *r) {
    monitor_need(r, CLOSED | OPEN);
}

void res_close(res *r) {
    monitor_need(r, OPEN);
    r->state = CLOSED;
}

void res_free(res *r) {
    monitor_kill(r, CLOSED);
}

void res_drop(res *r) {
    monitor_kill(r, CLOSED | OPEN);
}

int res_give(res *r) {
    if (r)
        monitor_need_killable(r, CLOSED | OPEN);
    if (coin())
        return -1;
    res_drop(r);
    return 0;
}

// Pairs only give fields a home on the heap: the generator never makes a mistake with one.
struct pair *pair_new(void) {
    if (execution.pair_count == MAX_OBJECTS)
        monitor_stop("undecided");
    return &execution.pairs[execution.pair_count++];
}

void pair_free(struct pair *p) {
    *p = (struct pair){NULL, NULL};
}

static void monitor_find_leak(const res *kept) {
    for (int i = 0; i < execution.resource_count; i++) {
        const res *r = &execution.resources[i];
        if (r->state != KILLED && r != kept) {
            monitor_report("leak", r->line);
            return;
        }
    }
}

static void monitor_execute(const MonitorProgram *program) {
    execution.resource_count = execution.pair_count = 0;
    execution.more_count = execution.choices_made = 0;
    *program->global = NULL;
    if (setjmp(execution.stop))
        return;
    int a = monitor_choose(2);
    int b = monitor_choose(2);
    // From -1 to 2, which is a value on each side of every test that a program makes of it.
    int n = monitor_choose(4) - 1;
    program->entry(a, b, n);
    monitor_find_leak(*program->global);
}

static void monitor_explore(int index) {
    reported.program = index;
    reported.count = inputs.length = 0;
    for (int count = 0; count < MAX_EXECUTIONS; count++) {
        monitor_execute(&monitor_programs[index]);
        if (!monitor_next_inputs())
            return;
    }
    monitor_report("undecided", monitor_line);
}

int main(void) {
    for (int i = 0; monitor_programs[i].entry; i++)
        monitor_explore(i);
    return fflush(stdout) != 0;
}
