// Included before a batch of programs when it is compiled to be run.
#pragma once
#include "api.h"

typedef struct {
    int (*entry)(int a, int b, int n);
    res **global; // What it holds at the end has not leaked.
} MonitorProgram;

// Defined by the batch; ends with a null entry.
extern const MonitorProgram monitor_programs[];

// The line of the API call that is running.
extern int monitor_line;

#ifndef MONITOR_IMPLEMENTATION
#define MONITOR_CALL(call) (monitor_line = __LINE__, call)
#define res_new() MONITOR_CALL(res_new())
#define res_try_new() MONITOR_CALL(res_try_new())
#define res_create(out) MONITOR_CALL(res_create(out))
#define res_open(r) MONITOR_CALL(res_open(r))
#define res_try_open(r) MONITOR_CALL(res_try_open(r))
#define res_use(r) MONITOR_CALL(res_use(r))
#define res_touch(r) MONITOR_CALL(res_touch(r))
#define res_close(r) MONITOR_CALL(res_close(r))
#define res_free(r) MONITOR_CALL(res_free(r))
#define res_drop(r) MONITOR_CALL(res_drop(r))
#define res_give(r) MONITOR_CALL(res_give(r))
#endif
