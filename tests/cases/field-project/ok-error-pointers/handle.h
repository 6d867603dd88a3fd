/* Failures are small negative numbers cast to pointers. */
#pragma once
struct handle { int fd; };
static inline void *error_pointer(long code) { return (void *)code; }
static inline int is_error(const void *p) { return (unsigned long)p >= (unsigned long)-4095; }
struct handle *handle_open(const char *path);
void handle_close(struct handle *h);
