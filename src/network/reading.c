#include "network/reading.h"

#include "base/constants.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

static bool is_space(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

char *sw_next_line(SwReading *reading) {
    char *line = reading->rest;
    if (!*line)
        return NULL;
    char *end = line + strcspn(line, "\n");
    reading->rest = end + (*end == '\n');
    *end = '\0';
    reading->place.line++;
    return line;
}

char *sw_trim(char *text) {
    while (is_space(*text))
        text++;
    for (char *end = text + strlen(text); end > text && is_space(end[-1]); end--)
        end[-1] = '\0';
    return text;
}

char *sw_next_word(char **text) {
    char *word = *text;
    while (is_space(*word))
        word++;
    char *end = word;
    while (*end && !is_space(*end))
        end++;
    *text = end + (*end != '\0');
    *end = '\0';
    return *word ? word : NULL;
}

double sw_hertz_in(const char *unit) {
    static const char *const names[] = {"hz", "khz", "mhz", "ghz", "thz"};
    for (int i = 0; i < SW_COUNT(names); i++)
        if (strcasecmp(unit, names[i]) == 0)
            return pow(1000, i);
    return 0;
}

bool sw_read_value(SwReading *reading, char *word, double *value) {
    char *mark = word + strcspn(word, ".,");
    const char written = *mark;
    if (written)
        *mark = '.';
    const char *end = sw_parse_number(word, value);
    *mark = written;
    if (!end || *end) {
        *value = -INFINITY;
        return strcasecmp(word, "-inf") == 0 || strcasecmp(word, "-infinity") == 0;
    }
    if (written && !reading->mark_line[written == ','])
        reading->mark_line[written == ','] = reading->place.line;
    return true;
}
