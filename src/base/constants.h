// Physical constants in SI units, which all code after the case reader uses. Time goes as e^{+jωt}.
#ifndef SW_BASE_CONSTANTS_H
#define SW_BASE_CONSTANTS_H

#define SW_PI 3.14159265358979323846
#define SW_C0 299792458.0
#define SW_MU0 1.25663706212e-6
#define SW_Z0 (SW_MU0 * SW_C0)
#define SW_EPS0 (1.0 / (SW_Z0 * SW_C0))
#define SW_ELEMENTARY_CHARGE 1.602176634e-19
#define SW_ELECTRON_MASS 9.1093837015e-31

#define SW_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define SW_SWAP(Type, a, b)       \
    do {                          \
        const Type sw_held = (a); \
        (a) = (b);                \
        (b) = sw_held;            \
    } while (0)
#define SW_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SW_MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
