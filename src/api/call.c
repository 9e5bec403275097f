#include "api/call.h"

#include <stdio.h>

const char *stubwave_version(void) {
    return SW_VERSION;
}

SwCall sw_call_begin(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return (SwCall){.plain = plain, .host = uselocale(plain)};
}

StubwaveStatus sw_call_end(SwCall *call, SwStatus status, StubwaveError *error) {
    static const StubwaveStatus outside[] = {[SW_OK] = STUBWAVE_OK,
                                             [SW_BAD_INPUT] = STUBWAVE_BAD_INPUT,
                                             [SW_FAILED] = STUBWAVE_FAILED,
                                             [SW_CANCELLED] = STUBWAVE_CANCELLED};
    uselocale(call->host);
    if (call->plain)
        freelocale(call->plain);
    if (error)
        snprintf(error->message, sizeof error->message, "%s", status == SW_OK ? "" : call->error.message);
    return outside[status];
}

void sw_handle_free(void *handle) {
    if (!handle)
        return;
    SwPool pool = *(SwPool *)handle;
    sw_pool_free(&pool);
}
