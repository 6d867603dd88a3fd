// A short name that the user has defined stays the user's; the others still work.
#define CAP(x) ((x) > 9 ? 9 : (x))
#include <capstate.h>

typedef struct STATES(Off, On) lamp lamp;
void lamp_dim(lamp *l, int level) CS_CAP(l, On);
void lamp_off(lamp *l) CS_CAP(l, On -> Off);
void lamp_free(lamp *l) KILL(l);

void dimmed_in_the_dark(lamp *l, int level) {
    lamp_dim(l, CAP(level));
    lamp_off(l);
    lamp_dim(l, CAP(level)); // expect: wrong-state
    lamp_free(l);
}
