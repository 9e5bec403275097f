// What every function of the public interface does on the way in and out.
#ifndef SW_API_CALL_H
#define SW_API_CALL_H

#include "base/pool.h"

#include <locale.h>

// Everything else in the library is hidden.
#pragma GCC visibility push(default)
#include "stubwave.h"
#pragma GCC visibility pop

// Between sw_call_begin and sw_call_end this thread formats numbers in the C locale, whatever the host has chosen.
typedef struct {
    locale_t host, plain;
    SwError error;
} SwCall;

SwCall sw_call_begin(void);
StubwaveStatus sw_call_end(SwCall *call, SwStatus status, StubwaveError *error);

// A handle lives in a pool that is its own first member. This frees both, and accepts NULL.
void sw_handle_free(void *handle);

#endif
