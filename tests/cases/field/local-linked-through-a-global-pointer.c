/* A frame is linked into the machine's state for the length of a call that may replace that state. */
struct frame { struct frame *next; };
struct machine { int depth; struct frame *frames; } *machine;
int run(void);

int unlinks_it(void)
{
    struct frame frame = {machine->frames};
    machine->frames = &frame;
    int result = run();
    machine->frames = frame.next;
    return result;
}

int forgets_it(void)
{
    struct frame frame = {machine->frames};
    machine->frames = &frame; // expect: escape
    return run();
}
