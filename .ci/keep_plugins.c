// Linked into the sanitized programs. Open MPI's plug-ins then stay loaded, so that leaks.supp can name them.
#include <dlfcn.h>

int dlclose(void *handle) {
    (void)handle;
    return 0;
}
