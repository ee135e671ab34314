/* Pictures of a model: its block diagram, its networks, each kind of component's states, and the
 * same of its subsystems. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_DIAGRAM_H
#define FMSS_REPORT_HTML_DIAGRAM_DIAGRAM_H

#include "model/model.h"
#include "model/system.h"
#include "report/writer.h"

/* The rules for the page's <style>. Each applies only within the class "diagram". */
void put_diagram_style(writer *out);

/* All the pictures, as figures under <h3> headings. They use no id and no script, and their size is
 * bounded whatever the model's. `bound` is what system_compile made of `model`. */
void put_diagrams(writer *out, const fmss_model *model, const compiled_system *bound);

#endif
