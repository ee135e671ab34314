/* What the pictures show. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_SUBJECT_H
#define FMSS_REPORT_HTML_DIAGRAM_SUBJECT_H

#include "model/model.h"
#include "model/system.h"
#include "report/writer.h"

typedef struct subject {
    const fmss_model *model;
    const system_part **parts; /* By symbol; NULL for one that is no component. */
    const size_t *mentions;    /* By symbol: how often the system names it, at any remove. */
} subject;

/* What the model of a BY_SUBSYSTEM component is called. */
static inline const char *subsystem_title(const symbol *part)
{
    const fmss_model *inner = part->submodel;
    if (inner->name != NULL || inner->file == NULL)
        return inner->name != NULL ? inner->name : part->name;
    const char *slash = strrchr(inner->file, '/');
    return slash != NULL ? slash + 1 : inner->file;
}

/* kinds.c: a figure for each kind of component. */
void put_kinds(writer *out, const subject *shown);

/* values.c: the demand, and a table of the parameters, variables and definitions. */
void put_demand_and_values(writer *out, const fmss_model *model);

/* values.c: what brackets mean, if the model has any. */
void put_notation(writer *out, const fmss_model *model);

#endif
