/* What the pictures show. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_SHOWN_MODEL_H
#define FMSS_REPORT_HTML_DIAGRAM_SHOWN_MODEL_H

#include "model/model.h"
#include "model/system.h"
#include "report/writer.h"

typedef struct shown_model {
    const fmss_model *model;
    const system_part **parts; /* By symbol; NULL for one that is no component. */
    const size_t *counts;      /* By symbol: its units or its copies, within one of its train. */
    const size_t *mentions;    /* By symbol: how often the system names it, at any remove. */
} shown_model;

/* What the model of a BY_SUBSYSTEM component is called. */
static inline const char *subsystem_title(const symbol *part)
{
    const fmss_model *inner = part->submodel;
    if (inner->name != NULL || inner->file == NULL)
        return inner->name != NULL ? inner->name : part->name;
    const char *slash = strrchr(inner->file, '/');
    return slash != NULL ? slash + 1 : inner->file;
}

#endif
