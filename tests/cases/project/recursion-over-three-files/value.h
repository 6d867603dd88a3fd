#pragma once
struct value { int kind; struct list *items; };
struct list { struct list *next; struct member *member; };
struct member { char *key; struct value *value; };
void value_free(struct value *v);
void list_free(struct list *l);
void member_free(struct member *m);
