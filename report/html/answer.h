/* The answer in a sentence, what it rests on, and the warnings. */
#ifndef FMSS_REPORT_HTML_ANSWER_H
#define FMSS_REPORT_HTML_ANSWER_H

#include "report/html/page.h"

void put_answer(const html_page *html);

#endif
