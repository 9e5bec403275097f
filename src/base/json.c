#include "base/json.h"

#include "base/markup.h"

#include <math.h>

static void write_string(FILE *stream, const char *text) {
    fputc('"', stream);
    while (*text) {
        const int length = sw_utf8_length(text);
        if (length == 0)
            fputs(SW_REPLACEMENT_CHARACTER, stream);
        else if (*text == '"' || *text == '\\')
            fprintf(stream, "\\%c", *text);
        else if ((unsigned char)*text < ' ' || *text == '<')
            fprintf(stream, "\\u%04x", (unsigned)*text);
        else
            fwrite(text, 1, length, stream);
        text += length ? length : 1;
    }
    fputc('"', stream);
}

static void start_value(SwJson *json, const char *key) {
    if (json->follows)
        fputs(", ", json->stream);
    json->follows = true;
    if (key) {
        write_string(json->stream, key);
        fputs(": ", json->stream);
    }
}

static void start_container(SwJson *json, const char *key, bool array) {
    start_value(json, key);
    fputc(array ? '[' : '{', json->stream);
    json->arrays = json->arrays << 1 | array;
    json->depth++;
    json->follows = false;
}

void sw_json_object(SwJson *json, const char *key) {
    start_container(json, key, false);
}

void sw_json_array(SwJson *json, const char *key) {
    start_container(json, key, true);
}

void sw_json_end(SwJson *json) {
    fputc(json->arrays & 1 ? ']' : '}', json->stream);
    json->arrays >>= 1;
    json->follows = true;
    if (--json->depth == 0)
        fputc('\n', json->stream);
}

void sw_json_number(SwJson *json, const char *key, double value) {
    start_value(json, key);
    if (isfinite(value))
        fprintf(json->stream, "%.12g", value);
    else
        fputs("null", json->stream);
}

void sw_json_text(SwJson *json, const char *key, const char *text) {
    start_value(json, key);
    if (text)
        write_string(json->stream, text);
    else
        fputs("null", json->stream);
}

void sw_json_bool(SwJson *json, const char *key, bool value) {
    start_value(json, key);
    fputs(value ? "true" : "false", json->stream);
}

void sw_json_numbers(SwJson *json, const char *key, int count, const double *values) {
    sw_json_array(json, key);
    for (int i = 0; i < count; i++)
        sw_json_number(json, NULL, values[i]);
    sw_json_end(json);
}
