#include <stdio.h>
#include <stdlib.h>
#include "switches.h"

const int always = 1, never = 0;
int unwritten_true = 1, unwritten_false = 0;
int returns_true(void) { return 1; }
int returns_false(void) { return 0; }

void die(const char *why)
{
    fputs(why, stderr);
    exit(1);
}
