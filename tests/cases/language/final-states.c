// FINAL: when a lock that is still held is a leak, and when it is the function's effect.
#include <capstate.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct STATES(Free, Held) FINAL(Free) spin { int word; } spin;
void spin_lock(spin *s) CAP(s, Free -> Held);
void spin_unlock(spin *s) CAP(s, Held -> Free);
bool spin_try(spin *s) WHEN(return, CAP(s, Free -> Held));

struct inode { spin lock; int dead, size; };

static void held_at_every_exit(struct inode *i) { spin_lock(&i->lock); }
static void held_if_asked(struct inode *i, int lock) { if (lock) spin_lock(&i->lock); }

static int held_on_success(struct inode *i) {
    spin_lock(&i->lock);
    if (i->dead) {
        spin_unlock(&i->lock);
        return -1;
    }
    return 0;
}

static struct inode *held_if_returned(struct inode *i) {
    if (!spin_try(&i->lock))
        return NULL;
    return i;
}

void callers_release(struct inode *i) {
    held_at_every_exit(i);
    spin_unlock(&i->lock);
    held_if_asked(i, 0);
    held_if_asked(i, 1);
    spin_unlock(&i->lock);
    if (held_on_success(i) == 0)
        spin_unlock(&i->lock);
    if (held_if_returned(i))
        spin_unlock(&i->lock);
}

int held_on_a_negative_result(struct inode *i) {
    spin_lock(&i->lock); // expect: leak
    if (i->dead)
        return -1;
    spin_unlock(&i->lock);
    return 0;
}

struct inode *held_on_a_null_result(struct inode *i) {
    spin *alias = &i->lock;
    spin_lock(alias); // expect: leak
    if (i->dead)
        return NULL;
    spin_unlock(alias);
    return i;
}

void held_with_no_result_to_tell(struct inode *i) {
    held_at_every_exit(i); // expect: leak
    if (i->dead)
        return;
    spin_unlock(&i->lock);
}

void held_after_a_break(struct inode *i, int rounds) {
    while (rounds--) {
        spin_lock(&i->lock); // expect: leak
        if (i->dead)
            break;
        spin_unlock(&i->lock);
    }
}

void unlocked_after_a_failure(struct inode *i) {
    held_on_success(i);
    spin_unlock(&i->lock); // expect: wrong-state
}

static void lock_both(struct inode *a, struct inode *b) {
    spin_lock(&a->lock);
    spin_lock(&b->lock);
    spin_unlock(&b->lock);
    spin_unlock(&a->lock);
}

void parameters_are_distinct_until_a_call(struct inode *a, struct inode *b) {
    lock_both(a, b);
    lock_both(a, a); // expect: wrong-state
}
