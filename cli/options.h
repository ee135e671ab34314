/* The commands and the options: one table of each, for the parser and the help. */
#ifndef FMSS_CLI_OPTIONS_H
#define FMSS_CLI_OPTIONS_H

#include "cli/command_line.h"

typedef struct option {
    const char *name;
    const char *value_name; /* NULL for none. Of a "LIST", `apply` gets each item in turn. */
    unsigned commands;      /* The bits of those that take it. */
    fmss_status (*apply)(command_line *wanted, const char *value, fmss_error *error);
    const char *help; /* Lines of at most 56 columns. */
} option;

extern const command commands[];
extern const size_t command_count;

extern const option options[];
extern const size_t option_count;

#endif
