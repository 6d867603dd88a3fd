void *e_make(void);
void e_drop(int really, void *p);
int d_make(char **out) { return (*out = e_make()) ? 0 : -1; }
void d_drop(void *p) { e_drop(1, p); }
