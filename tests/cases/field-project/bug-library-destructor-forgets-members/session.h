/* No caller both builds and destroys a session, so only the library's own code shows the mistake. */
#pragma once
#include <stdio.h>
struct session { char *user, *greeting, *cursor, *host; FILE *log; int socket; };
struct session *session_new(const char *user, const char *host);
void session_greet(struct session *s, const char *text);
void session_free(struct session *s);
