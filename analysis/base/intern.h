// Process-wide interning: equal content gives the same pointer. Thread-safe; nothing is ever released.
// Addresses vary between runs, so never let their order reach an output.
#pragma once
#include <stddef.h>

// The copy is aligned for pointers and followed by a NUL.
const void *intern_bytes(const void *data, size_t size);

// An interned string: compare atoms with ==.
typedef const char *Atom;

Atom atom_of(const char *text);
