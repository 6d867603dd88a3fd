// CAP on a member or a global: each access needs the lock.
#include <capstate.h>
#include <pthread.h>

struct account {
    pthread_mutex_t lock, audit_lock;
    int id;
    int balance CAP(lock, Locked);
    int history[4] CAP(lock, Locked);
    int audits CAP(audit_lock, Locked);
};

pthread_mutex_t registry_lock = PTHREAD_MUTEX_INITIALIZER;
int registered CAP(registry_lock, Locked);

int locked_through_an_alias(struct account *a) {
    struct account *same = a;
    pthread_mutex_t *lock = &a->lock;
    pthread_mutex_lock(lock);
    int seen = same->balance + same->history[1];
    pthread_mutex_unlock(lock);
    return seen + a->id;
}

void written_after_the_unlock(struct account *a) {
    pthread_mutex_lock(&a->lock);
    pthread_mutex_unlock(&a->lock);
    a->history[2] = 0; // expect: wrong-state
}

void other_objects_lock(struct account *from, struct account *to) {
    pthread_mutex_lock(&to->lock);
    pthread_mutex_unlock(&to->lock);
    pthread_mutex_lock(&from->lock);
    from->balance--;
    to->balance++; // expect: wrong-state
    pthread_mutex_unlock(&from->lock);
}

void other_members_lock(struct account *a) {
    pthread_mutex_lock(&a->audit_lock);
    a->audits++;
    pthread_mutex_unlock(&a->audit_lock);
    pthread_mutex_lock(&a->lock);
    a->audits++; // expect: wrong-state
    pthread_mutex_unlock(&a->lock);
}

void locked_each_round(struct account *a, int rounds) {
    while (rounds--) {
        pthread_mutex_lock(&a->lock);
        a->balance++;
        pthread_mutex_unlock(&a->lock);
    }
}

void loop_condition_runs_unlocked(struct account *a) {
    int more;
    do {
        pthread_mutex_lock(&a->lock);
        a->balance--;
        pthread_mutex_unlock(&a->lock);
        more = a->balance > 0; // expect: wrong-state
    } while (more);
}

void after_a_failed_try(struct account *a) {
    if (pthread_mutex_trylock(&a->lock) == 0) {
        a->balance++;
        pthread_mutex_unlock(&a->lock);
    } else {
        a->balance--; // expect: wrong-state
    }
}

static void credit(struct account *a) { a->balance++; }
static void enter(struct account *a) { pthread_mutex_lock(&a->lock); }
static void leave(struct account *a) { pthread_mutex_unlock(&a->lock); }
void declared_credit(struct account *a) CAP(a->lock, Locked) { a->balance++; }

void helper_needs_the_lock(struct account *a) {
    enter(a);
    credit(a);
    declared_credit(a);
    leave(a);
    credit(a); // expect: wrong-state
}

int declared_unlocked(struct account *a) CAP(a->lock, Unlocked) {
    return a->balance; // expect: wrong-state
}

int global_after_the_unlock(void) {
    pthread_mutex_lock(&registry_lock);
    registered++;
    pthread_mutex_unlock(&registry_lock);
    return registered; // expect: wrong-state
}

static void enrol(void) { registered++; }

void global_through_a_helper(void) {
    pthread_mutex_lock(&registry_lock);
    enrol();
    pthread_mutex_unlock(&registry_lock);
    enrol(); // expect: wrong-state
}
