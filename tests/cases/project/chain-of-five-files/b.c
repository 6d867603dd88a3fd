char *c_make(void);
void c_drop(char **slot);
char *b_make(void) { return c_make(); }
void b_drop(char *p) { c_drop(&p); }
