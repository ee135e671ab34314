/* The command lines that repeat a report and each of its questions. */
#ifndef FMSS_REPORT_HTML_COMMANDS_H
#define FMSS_REPORT_HTML_COMMANDS_H

#include "report/html/page.h"

/* A <pre> with a line for a POSIX shell. A plan's has no times or levels. */
void put_command(const html_page *html, const char *command, const fmss_query *query);

/* Says why a topic is left out, if it has a reason; with its command, if it only took too long. */
void put_topic_omission(const html_page *html, topic subject, const char *what);

#endif
