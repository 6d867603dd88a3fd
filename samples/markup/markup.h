// Writes HTML to standard output. The state is the stack of open tags.
#pragma once
#include <capstate.h>

enum tag { TABLE, TR, TD };
typedef struct STATES(Top, In(tag, rest)) page page;

page *page_new(void) FRESH(return, Top);
void page_open(page *p, enum tag tag) CAP(p, ?rest -> In(tag, ?rest));
void page_number(page *p, int number) CAP(p, In(TD, _));
void page_close(page *p, enum tag tag) CAP(p, In(tag, ?rest) -> ?rest);
void page_finish(page *p) CAP(p, Top) KILL(p);
