// What the machine has to give.
#ifndef SW_BASE_MACHINE_H
#define SW_BASE_MACHINE_H

// The bytes that this process can still take: the least that free memory, its control group and its limits allow.
double sw_available_memory(void);

#endif
