/* Reads a command line. */
#ifndef FMSS_CLI_ARGUMENTS_H
#define FMSS_CLI_ARGUMENTS_H

#include "cli/options.h"

/* Reads the arguments after the program's name, up to a NULL, and cuts them up in place. Free the
 * command line after a failure too. */
fmss_status arguments_read(char **arguments, command_line *wanted, fmss_error *error);
void command_line_free(command_line *wanted);

#endif
