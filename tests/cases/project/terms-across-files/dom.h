#pragma once
#include <capstate.h>

enum tag { TABLE, ROW };
typedef struct STATES(Nil, In(tag, rest)) dom dom;
dom *dom_new(void) FRESH(return, Nil);
void dom_open(dom *d, enum tag tag) CAP(d, ?rest -> In(tag, ?rest));
void dom_close(dom *d, enum tag tag) CAP(d, In(tag, ?rest) -> ?rest);
void dom_finish(dom *d) CAP(d, Nil) KILL(d);

void begin_table(dom *d);
void end(dom *d, enum tag tag);
void count_page(void);
