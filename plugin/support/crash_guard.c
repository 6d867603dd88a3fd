// The work runs on the calling thread: a second thread would make every later malloc of the compiler take a
// lock, and a fork would copy the compiler's page tables.
#undef _FORTIFY_SOURCE // its longjmp refuses to change stacks
#include "plugin/support/crash_guard.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <ucontext.h>
#include <unistd.h>

#include "analysis/base/memory.h"

// Only the pages that are touched cost anything. From the bottom: the signal handler's stack, a gap that
// catches an overflow, and the work's stack.
enum {
    LARGEST_MAPPING = 512 << 20,
    SMALLEST_MAPPING = 8 << 20,
    HANDLER_STACK = 256 << 10,
    GAP = 1 << 20,
};

enum {
    OUT_OF_MEMORY = -1 // beside the numbers of the signals
};

static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP};

static struct {
    bool is_running;
    pthread_t thread;
    void (*work)(void *context);
    void *context;
    sigjmp_buf escape;
    struct sigaction saved[COUNT_OF(fatal_signals)];
} guard;

static bool is_guarded(void) {
    return guard.is_running && pthread_equal(guard.thread, pthread_self());
}

static void restore_handlers(void) {
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &guard.saved[i], NULL);
}

static void on_signal(int number) {
    if (is_guarded())
        siglongjmp(guard.escape, number);
    restore_handlers(); // another thread of the compiler has crashed
    raise(number);
}

// The analysis calls _Exit when memory runs out. The plugin is linked with --wrap=_Exit, which sends it here.
_Noreturn void __wrap__Exit(int status) {
    if (is_guarded())
        siglongjmp(guard.escape, OUT_OF_MEMORY);
    _exit(status);
}

static void start_work(void) {
    guard.work(guard.context);
}

static bool run_on_stack(char *stack, size_t size) {
    ucontext_t caller, callee;
    if (getcontext(&callee) != 0)
        return false;
    callee.uc_stack = (stack_t){.ss_sp = stack, .ss_size = size};
    callee.uc_link = &caller;
    makecontext(&callee, start_work, 0);
    return swapcontext(&caller, &callee) == 0;
}

static const char *run_and_catch(char *stack, size_t size) {
    switch (sigsetjmp(guard.escape, 1)) {
    case 0:
        return run_on_stack(stack, size) ? NULL : "it could not be started";
    case OUT_OF_MEMORY:
        return CRASH_GUARD_OUT_OF_MEMORY;
    case SIGABRT:
        return "it aborted";
    default:
        return "it crashed or ran out of stack";
    }
}

// Under a limit on address space, most of it is left for the heap.
static size_t mapping_size(void) {
    struct rlimit limit;
    size_t size = LARGEST_MAPPING;
    while (getrlimit(RLIMIT_AS, &limit) == 0 && size > SMALLEST_MAPPING && size > limit.rlim_cur / 32)
        size /= 2;
    return size;
}

const char *crash_guard_run(void (*work)(void *context), void *context) {
    size_t size = mapping_size();
    char *mapping;
    while ((mapping = mmap(NULL, size, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0)) == MAP_FAILED)
        if ((size /= 2) < SMALLEST_MAPPING)
            return CRASH_GUARD_OUT_OF_MEMORY;
    mprotect(mapping + HANDLER_STACK, GAP, PROT_NONE);
    madvise(mapping, size, MADV_NOHUGEPAGE);

    stack_t saved_stack;
    sigaltstack(&(stack_t){.ss_sp = mapping, .ss_size = HANDLER_STACK}, &saved_stack);
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &action, &guard.saved[i]);
    guard.work = work;
    guard.context = context;
    guard.thread = pthread_self();
    guard.is_running = true;

    const char *failure = run_and_catch(mapping + HANDLER_STACK + GAP, size - HANDLER_STACK - GAP);

    guard.is_running = false;
    restore_handlers();
    sigaltstack(&saved_stack, NULL);
    munmap(mapping, size);
    return failure;
}
