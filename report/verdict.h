/* What comes of a plan, in the words that the table and the page share. */
#ifndef FMSS_REPORT_VERDICT_H
#define FMSS_REPORT_VERDICT_H

#include "analysis/results.h"
#include "report/writer.h"

enum {
    DECISION_DIGITS = 8 /* All that the planner gives, so that a decision can be typed back. */
};

/* The measure to make best, or NULL. */
const aim_outcome *plan_objective(const plan_outcome *plan);

/* The verdict in a sentence; and, for a plan with choices, how far that is proved. */
const char *plan_verdict(writer *out, const plan_outcome *plan);
const char *plan_assurance(const plan_outcome *plan);

/* Such as "chosen", to stand over the design. */
const char *plan_design_heading(const plan_outcome *plan);

/* Such as "a lower bound of at least 0.998". */
const char *aim_wish(writer *out, const aim_outcome *wish);

#endif
