#pragma once
struct conn { int id; };
struct ops { int (*poll)(struct conn *); void (*drop)(struct conn *); };
extern const struct ops tcp_ops;
extern void (*release_hook)(void *);
