/* Command lines of the form --name value or --name=value. A mistake stops the program with status 2. */
#ifndef SLAR_EXAMPLES_ARGUMENTS_H
#define SLAR_EXAMPLES_ARGUMENTS_H

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char **rest; /* starts as argv + 1 */
    const char *name, *value;
} arguments;

static inline void usage_error(const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs("error: ", stderr);
    vfprintf(stderr, format, values);
    fputs("\nRun with --help for the options.\n", stderr);
    va_end(values);
    exit(2);
}

/* Moves to the next option; 0 at the end. Prints `help` and stops on --help. */
static inline int next_option(arguments *a, const char *help) {
    if (!*a->rest) return 0;
    char *name = *a->rest++, *equals = strchr(name, '=');
    if (equals) *equals = '\0';
    a->name = name;
    a->value = equals ? equals + 1 : NULL;
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0) {
        fputs(help, stdout);
        exit(EXIT_SUCCESS);
    }
    return 1;
}

static inline int option_is(const arguments *a, const char *name) { return strcmp(a->name, name) == 0; }

static inline int flag_value(const arguments *a) {
    if (a->value) usage_error("%s takes no value, but got '%s'", a->name, a->value);
    return 1;
}

static inline const char *text_value(arguments *a) {
    if (!a->value && *a->rest && strncmp(*a->rest, "--", 2) != 0) a->value = *a->rest++;
    if (!a->value || !*a->value) usage_error("%s needs a value", a->name);
    return a->value;
}

static inline double positive_value(arguments *a) {
    char *end;
    const double value = strtod(text_value(a), &end);
    if (*end || !isfinite(value) || value <= 0) usage_error("%s needs a positive number, not '%s'", a->name, a->value);
    return value;
}

static inline int32_t integer_value(arguments *a, long least, long most) {
    char *end;
    const long long value = strtoll(text_value(a), &end, 10);
    if (*end || value < least || value > most)
        usage_error("%s needs a whole number from %ld to %ld, not '%s'", a->name, least, most, a->value);
    return (int32_t)value;
}

#endif
