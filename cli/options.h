/* The commands and the options: one table of each, for the parser and the help. */
#ifndef FMSS_CLI_OPTIONS_H
#define FMSS_CLI_OPTIONS_H

#include "cli/request.h"

enum option_trait {
    IS_LIST = 1, /* `apply` gets each comma-separated item in turn. */
    SHAPES_QUERY = 2
};

typedef struct option {
    const char *name;
    const char *value_name; /* NULL for an option that takes no value. */
    unsigned traits;
    fmss_status (*apply)(request *wanted, const char *value, fmss_error *error);
    const char *help; /* Lines of at most 56 columns. */
} option;

extern const command commands[];
extern const size_t command_count;

extern const option options[];
extern const size_t option_count;

#endif
