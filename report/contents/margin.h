/* The distribution of the system less the demand, and the arguments at which it is asked. */
#ifndef FMSS_REPORT_CONTENTS_MARGIN_H
#define FMSS_REPORT_CONTENTS_MARGIN_H

#include "report/contents/ask.h"

/* Needs the answer and the states. */
fmss_status ask_margin(const report_job *job);

#endif
