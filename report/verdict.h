/* What comes of a plan, in the words that the table and the page share. */
#ifndef FMSS_REPORT_VERDICT_H
#define FMSS_REPORT_VERDICT_H

#include "analysis/results.h"
#include "base/number.h"
#include "report/writer.h"

enum {
    DECISION_DIGITS = 8 /* All that the planner gives, so that a decision can be typed back. */
};

/* The measure to make best, or NULL. */
const aim_outcome *plan_objective(const plan_outcome *plan);

/* The verdict in a sentence; and, for a plan with choices, how far that is proved. */
const char *plan_verdict(writer *out, const plan_outcome *plan);
const char *plan_assurance(writer *out, const plan_outcome *plan);

/* The plan's first row of a quantity, or NULL. A NULL subject matches any. */
const fmss_row *plan_row(const fmss_results *results, const plan_outcome *plan,
                         const char *quantity, const char *subject);

/* A design beside its runner-up. Each has a row for each choice, and then one for any cost. */
typedef struct plan_design {
    const char *heading; /* Such as "chosen". */
    size_t count;
    const fmss_row *chosen, *runner_up; /* The second may be NULL. */
} plan_design;

plan_design design_of(const fmss_results *results, const plan_outcome *plan);
const char *design_name(const plan_design *design, size_t line);

/* The one number of such a row. */
numeral design_figure(const fmss_row *row);

/* Such as "a lower bound of at least 0.998". */
const char *aim_wish(writer *out, const aim_outcome *wish);

#endif
