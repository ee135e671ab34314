/* Where the results go: standard output, a device or pipe, or a file that appears whole or not at
 * all. */
#ifndef FMSS_CLI_OUTPUT_H
#define FMSS_CLI_OUTPUT_H

#include "fmss/fmss.h"

/* Whether `name` is that of a format, in any case. */
bool format_named(const char *name, fmss_format *format);

/* The format that a file's extension names, or else the table. `path` may be NULL. */
fmss_format format_for_path(const char *path);

/* Fails if `path` is a file that the model was read from, or cannot be written. Changes no file. A
 * NULL path is standard output, here and below. */
fmss_status output_check(const char *path, const fmss_model *model, fmss_error *error);

/* A file that exists keeps its mode, and a symbolic link stays one. After a failure or a signal the
 * file is as it was. */
fmss_status output_write(const char *path, const fmss_results *results, fmss_format format,
                         fmss_error *error);

#endif
