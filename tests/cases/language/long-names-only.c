// With CAPSTATE_NO_SHORT_NAMES the short names are the user's.
#define CAPSTATE_NO_SHORT_NAMES
#include <capstate.h>

enum signal { KILL, FINAL, PURE };
typedef struct CS_STATES(Down, Up) CS_FINAL(Down) service service;
void service_start(service *s) CS_CAP(s, Down -> Up);
int service_stop(service *s, enum signal how) CS_WHEN(how == KILL, CS_CAP(s, _ -> Down));
void service_free(service *s) CS_CAP(s, Down) CS_KILL(s);

void stopped(service *s) {
    service_start(s);
    service_stop(s, KILL);
    service_free(s);
}

void only_asked_to_stop(service *s) {
    service_start(s);
    service_stop(s, FINAL);
    service_free(s); // expect: wrong-state
}
