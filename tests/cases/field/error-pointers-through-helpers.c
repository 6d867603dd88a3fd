/* Failures are small negative numbers cast to pointers, and helpers test for them. */
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>

struct table { int rows; };

static void *failure(long code) { return (void *)code; }
static bool is_failure(const void *p) { return (unsigned long)p >= (unsigned long)-4095; }
static bool is_missing(const void *p) { return !p || (unsigned long)p >= (unsigned long)-4095; }

static long code_of(const void *p)
{
    if (!is_missing(p))
        return 0;
    if (is_failure(p))
        errno = -(long)p;
    return -errno;
}

static struct table *table_new(void)
{
    struct table *table = calloc(1, sizeof *table);
    return table ? table : failure(-ENOMEM);
}

static void table_free(struct table *table)
{
    if (!is_missing(table))
        free(table);
}

long tested_by_its_code(void)
{
    struct table *table = table_new();
    long code = code_of(table);
    if (code)
        return code;
    table_free(table);
    return 0;
}

long lost_after_the_test(int rows)
{
    struct table *table = table_new(); // expect: leak
    long code = code_of(table);
    if (code)
        return code;
    if (rows < 0)
        return -EINVAL;
    table_free(table);
    return 0;
}

int used_after_a_guarded_release(void)
{
    struct table *table = table_new();
    if (is_failure(table))
        return -1;
    table_free(table);
    return table->rows; // expect: use-after-kill
}
