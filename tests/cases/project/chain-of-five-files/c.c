int d_make(char **out);
void d_drop(void *p);
char *c_make(void) { char *p; return d_make(&p) == 0 ? p : 0; }
void c_drop(char **slot) { d_drop(*slot); }
