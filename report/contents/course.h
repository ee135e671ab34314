/* The measures over time: which of them, how long, and at which time the answer is told. */
#ifndef FMSS_REPORT_CONTENTS_COURSE_H
#define FMSS_REPORT_CONTENTS_COURSE_H

#include "report/contents/ask.h"

/* Chooses the time, and may change a lead that was not asked for. */
fmss_status ask_course(const report_job *job);

#endif
