// Lists the blocks that the plugin's code allocates, so that the compiler gets them back if the work fails.
#pragma once
#include <stdbool.h>

// Lists nothing unless the process has a limit on memory: without one, a lost block harms no one.
// Until heap_tracker_forget or heap_tracker_release, no block that is allocated may be handed to the
// compiler.
void heap_tracker_start(void);
void heap_tracker_forget(void);

// Frees each listed block. Static tables then point to freed memory, so no more C of ours may run.
void heap_tracker_release(void);
bool heap_tracker_has_released(void);
