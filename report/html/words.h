/* Rows in words, for a reader who does not know the command. All of it is plain text. */
#ifndef FMSS_REPORT_HTML_WORDS_H
#define FMSS_REPORT_HTML_WORDS_H

#include "report/html/layers.h"

/* The name and the unit of a measure. */
chart_axis measure_axis(const html_page *html, const char *quantity);
chart_axis time_axis(const html_page *html);
chart_axis level_axis(void);

/* Such as "in the long run" or "after 12 years". */
const char *time_phrase(const html_page *html, double time);

/* Such as "over the 8760 hours". */
const char *window_words(const html_page *html, double window);

/* The phrase of a measure's time. That of a mean says what it is over. */
const char *measure_time(const html_page *html, const measure_kind *kind, double time,
                         double window);

/* `title`, with the phrase of the chosen time if anything changes with time. */
const char *dated(const html_page *html, const char *title);

/* Such as "71.2% to 93.1%" or "4.5 hours". Bounds are rounded outward, so that they still hold.
 * `joint` stands between the two. */
const char *bounds_phrase(const html_page *html, const fmss_row *row, const char *joint);

/* The same of a row's safe ends; or NULL where it has none that read differently. */
const char *safe_phrase(const html_page *html, const fmss_row *row, const char *joint);

/* Whether bounds_phrase gives one number. */
bool is_one_number(const fmss_row *row);

/* Such as "any value in the data's ranges": what a row's level stands for. */
const char *level_phrase(writer *out, double alpha);

#endif
