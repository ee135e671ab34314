/* A value as it was given, and where its text stands. */
#ifndef FMSS_MODEL_SYNTAX_SOURCE_H
#define FMSS_MODEL_SYNTAX_SOURCE_H

#include <stdint.h>

#include "base/error.h"

/* A place within a known file. What a program gave has none: both zero. */
typedef struct position {
    uint32_t line, column;
} position;

#define NO_POSITION ((position){0, 0})

static inline place place_in(const char *file, position at)
{
    return (place){file, at.line, at.column};
}

/* The text from `offset` to the next mark starts at `at`. */
typedef struct source_mark {
    size_t offset;
    position at;
    bool verbatim; /* It stands so in the file, on one line: columns can be counted along it. */
} source_mark;

typedef struct source {
    fmss_value value;
    size_t mark_count; /* 0 for a value from a program. */
    const source_mark *marks;
    const struct formula *parsed; /* If it is set, the value is a copy of this. */
} source;

/* Whether a byte of UTF-8 takes up a column. */
static inline bool starts_character(char byte)
{
    return ((unsigned char)byte & 0xC0) != 0x80;
}

#endif
