/* The other files that a model reads, for a reader who would repeat the report. */
#ifndef FMSS_ANALYSIS_DOSSIER_FILES_H
#define FMSS_ANALYSIS_DOSSIER_FILES_H

#include "analysis/dossier/dossier.h"

/* Fills the dossier's files from its model. Those of subsystems are read again, as they are now.
 * A table is only named: it may have rows and columns that its owner would not send. */
fmss_status keep_files(dossier *report, fmss_error *error);

#endif
