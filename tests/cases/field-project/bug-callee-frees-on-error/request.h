/* A request that its sender consumes when sending fails. */
#pragma once
struct request { int id; char *body; };
struct request *request_new(int id);
void request_free(struct request *r);
int request_send(struct request *r, int fd);
