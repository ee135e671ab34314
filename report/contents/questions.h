/* Which questions suit a model. */
#ifndef FMSS_REPORT_CONTENTS_QUESTIONS_H
#define FMSS_REPORT_CONTENTS_QUESTIONS_H

#include "report/contents/ask.h"

/* Fills contents that have their model and what was asked. */
fmss_status ask_questions(const report_job *job);

#endif
