// Writes JSON on one line, in a form that may also stand inside an HTML script element.
#ifndef SW_BASE_JSON_H
#define SW_BASE_JSON_H

#include <stdbool.h>
#include <stdio.h>

// Start with `SwJson json = {.stream = stream}`. A key is NULL in an array and for the outermost value.
typedef struct {
    FILE *stream;
    int depth;
    unsigned arrays; // a bit for each open value, the innermost lowest: set for an array
    bool follows;    // the next value needs a comma
} SwJson;

void sw_json_object(SwJson *json, const char *key);
void sw_json_array(SwJson *json, const char *key);
void sw_json_end(SwJson *json); // of the innermost object or array; the outermost also ends the line

void sw_json_number(SwJson *json, const char *key, double value);   // null if it is not finite
void sw_json_text(SwJson *json, const char *key, const char *text); // null if it is NULL
void sw_json_bool(SwJson *json, const char *key, bool value);
void sw_json_numbers(SwJson *json, const char *key, int count, const double *values); // as an array

#endif
