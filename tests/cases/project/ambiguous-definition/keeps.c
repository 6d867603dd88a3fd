void finish(char *p) { p[0] = 0; }
