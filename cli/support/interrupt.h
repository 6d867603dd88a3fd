// Ending cleanly on Ctrl-C, SIGTERM or SIGHUP.
//
// Mostly these signals just end the command, which is safe. While it has children or a scratch folder they
// are held instead, and seen through a descriptor.
#pragma once
#include "analysis/base/intern.h"

// Holds nest. Returns a descriptor that becomes readable on one of those signals, or when a child ends.
int interrupt_hold(void);
void interrupt_release(void);

// Reads that descriptor. If the command was told to end, this ends all of its descendants, removes the
// scratch folders and dies of the same signal.
void interrupt_attend(void);

// A new temporary folder, which holds the signals until it is removed. NULL on failure, with errno set.
Atom interrupt_make_scratch(void);
void interrupt_remove_scratch(void); // the newest
