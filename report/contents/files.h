/* The other files that a model reads, for a reader who would repeat the report. */
#ifndef FMSS_REPORT_CONTENTS_FILES_H
#define FMSS_REPORT_CONTENTS_FILES_H

#include "report/contents/contents.h"

/* Fills the report's files from `model`, of which it has a copy, with the text of its subsystems.
 * A table is only named: it may have rows and columns that its owner would not send. */
fmss_status keep_files(report_contents *report, const fmss_model *model, fmss_error *error);

#endif
