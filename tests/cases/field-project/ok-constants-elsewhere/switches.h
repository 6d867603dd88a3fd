/* Conditions whose value is fixed in another file. */
#pragma once
extern const int always, never;
extern int unwritten_true, unwritten_false;
int returns_true(void);
int returns_false(void);
void die(const char *why);
