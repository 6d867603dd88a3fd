"""Small programs with known findings, shared by the tests of reports and of the package."""

PORT_H = """
    #include <capstate.h>

    typedef struct STATES(Closed, Open) port port;

    port *port_new(void) FRESH(return, Closed);
    int port_open(port *p) WHEN(return == 0, CAP(p, Closed -> Open));
    void port_send(port *p, int byte) CAP(p, Open);
    void port_close(port *p) CAP(p, Open -> Closed);
    void port_free(port *p) CAP(p, Closed) KILL(p);
"""

PING_C = """
    #include "port.h"

    void ping(port *p) {
        port_close(p);
        port_send(p, 1);
    }
"""

ROTATE_C = """
    #include <stdio.h>

    void rotate(FILE *old) {
        fclose(old);
    }
"""

LOG_C = """
    #include <stdio.h>

    void rotate(FILE *old);

    void save(FILE *out, const char *line) {
        rotate(out);
        fputs(line, out);
    }
"""

PLACES = [("log.c", 7, "use-after-kill"), ("ping.c", 5, "wrong-state")]

# Must come out as text in every format.
AWKWARD_NAME = "é <img src=x> \"q' & 100%#.c"
AWKWARD_COMMENT = "</script><img src=x onerror=\"document.title='ran'\">"


def write_two_findings(project):
    for name, text in {"port.h": PORT_H, "ping.c": PING_C, "rotate.c": ROTATE_C, "log.c": LOG_C}.items():
        project.write(name, text)


def write_awkward(project):
    line = f"void f(char *p) {{ free(p); free(p); }} /* {AWKWARD_COMMENT} \033[2J ".encode() + b"caf\xe9 */\n"
    project.write(AWKWARD_NAME, b"#include <stdlib.h>\n" + line)
