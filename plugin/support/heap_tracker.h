// Lists the blocks that the plugin's code allocates, so that the compiler gets them back if the work fails.
#pragma once
#include <stdbool.h>

// Lists nothing unless the process has a limit on memory: without one, a lost block harms no one.
// Until blocks_forget or blocks_release, no block that is allocated may be handed to the compiler.
void blocks_start(void);
void blocks_forget(void);

// Frees each listed block. Static tables then point to freed memory, so no more C of ours may run.
void blocks_release(void);
bool blocks_were_released(void);
