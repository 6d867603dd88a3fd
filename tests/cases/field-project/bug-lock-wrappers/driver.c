#include "device.h"

int keeps_it_when_not_ready(void)
{
    device_lock(); // expect: leak
    if (!device_ready())
        return -1;
    device_unlock();
    return 0;
}

void polls(void)
{
    if (!device_try_lock())
        return;
    device_ready();
    device_unlock();
}

void reads_the_try_backwards(void)
{
    if (device_try_lock() == 0)
        device_unlock(); // expect: wrong-state
    else
        device_unlock();
}
