/* What the pictures show. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_SUBJECT_H
#define FMSS_REPORT_HTML_DIAGRAM_SUBJECT_H

#include "model/model.h"
#include "model/problem.h"
#include "report/writer.h"

typedef struct subject {
    const fmss_model *model;
    const component **components; /* By symbol; NULL for one that is no component. */
    const size_t *mentions;       /* By symbol: how often the system names it, at any remove. */
} subject;

/* kinds.c: a figure for each kind of component. */
void put_kinds(writer *out, const subject *shown);

#endif
