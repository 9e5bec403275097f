#include "base/format.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 15, LAST_EXACT_POWER = 22 };

static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static double times_power_of_ten(double value, int power) {
    for (; power > LAST_EXACT_POWER; power -= LAST_EXACT_POWER)
        value *= powers[LAST_EXACT_POWER];
    for (; power < -LAST_EXACT_POWER; power += LAST_EXACT_POWER)
        value /= powers[LAST_EXACT_POWER];
    return power < 0 ? value / powers[-power] : value * powers[power];
}

// The exponent of the first digit, or one less.
static int decimal_exponent(double positive) {
    uint64_t bits;
    memcpy(&bits, &positive, sizeof bits);
    const int binary = bits >> 52 ? (int)(bits >> 52) - 1023 : ilogb(positive);
    return (int)(binary * 0.30102999566398120 + 400) - 400;
}

// Splits a number below 10⁸ into digits, halving all the lanes of one word at each step.
static void eight_digits(char *text, uint64_t number) {
    const uint64_t fours = number / 10000 | (number % 10000) << 32;
    const uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f;
    uint64_t word = (tens | (twos - 10 * tens) << 8) + 0x3030303030303030;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    memcpy(text, &word, sizeof word);
}

static char *append_exponent(char *text, int exponent) {
    const int size = abs(exponent);
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    if (size >= 100)
        *text++ = (char)('0' + size / 100);
    *text++ = (char)('0' + size / 10 % 10);
    *text++ = (char)('0' + size % 10);
    return text;
}

// Lays out `count` digits with the point after the first `whole`, which is at least −3.
static char *append_digits(char *text, const char *digit, int count, int whole) {
    if (whole <= 0) {
        memcpy(text, "0.000", sizeof "0.000");
        text += 2 - whole;
        memcpy(text, digit, MOST_DIGITS);
        text += count;
    } else {
        memcpy(text, digit, MOST_DIGITS);
        text[whole] = '.';
        memcpy(text + whole + 1, digit + whole, MOST_DIGITS);
        text += count + 1;
    }
    while (text[-1] == '0')
        text--;
    return text[-1] == '.' ? text - 1 : text;
}

char *sw_format_number(char *text, double value, int digits) {
    if (value == 0 || isnan(value))
        return stpcpy(text, value == 0 ? "0" : "nan");
    *text = '-';
    text += value < 0;
    value = fabs(value);
    if (isinf(value))
        return stpcpy(text, "inf");

    int exponent = decimal_exponent(value);
    double scaled = times_power_of_ten(value, digits - 1 - exponent) + 0.5;
    while (scaled >= powers[digits])
        scaled = times_power_of_ten(value, digits - 1 - ++exponent) + 0.5;
    const uint64_t number = (uint64_t)(int64_t)scaled;
    char padded[32] = {0};
    eight_digits(padded, number / 100000000);
    eight_digits(padded + 8, number % 100000000);

    const char *first = padded + 16 - digits;
    if (exponent >= -4 && exponent < digits)
        text = append_digits(text, first, digits, exponent + 1);
    else
        text = append_exponent(append_digits(text, first, digits, 1), exponent);
    *text = '\0';
    return text;
}

char *sw_format_decimals(char *text, double value, int decimals) {
    return sw_format_number(text, rint(value * powers[decimals]) / powers[decimals], MOST_DIGITS);
}
