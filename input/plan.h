/* Reads the plan of a model file. */
#ifndef FMSS_INPUT_PLAN_H
#define FMSS_INPUT_PLAN_H

#include "input/reader.h"

/* The rest of the model must have been read. The plan is under its key in `root`, if anywhere. */
fmss_status read_plan(const reader *in, const document_node *root);

#endif
