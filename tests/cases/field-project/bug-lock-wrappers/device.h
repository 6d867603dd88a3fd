/* The lock is a static of another file, reached only through wrappers. */
#pragma once
void device_lock(void);
void device_unlock(void);
int device_try_lock(void);
int device_ready(void);
