// Numbers as text: many times faster than printf, and the same in every locale.
#ifndef SW_BASE_FORMAT_H
#define SW_BASE_FORMAT_H

enum { SW_NUMBER_ROOM = 32 }; // bytes that either function may write

// Both write a terminated string without trailing zeros, and return a pointer to its end. The last digit may be
// rounded the other way in a near tie. What is not finite is written as nan, inf or -inf.

// As "%.*g" does, with 1 to 15 significant digits.
char *sw_format_number(char *text, double value, int digits);

// Rounded to 0 to 4 decimals: for coordinates in a drawing.
char *sw_format_decimals(char *text, double value, int decimals);

#endif
