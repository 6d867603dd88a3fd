// Guesses which name was meant, for "did you mean".
#pragma once
#include <stdint.h>

// Start with only 'wrong' set. 'best' is then the first of the closest candidates, if any is close.
typedef struct Suggestion {
    const char *wrong, *best;
    uint32_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
