#include "report/verdict.h"

#include "report/fields.h"

const aim_outcome *plan_objective(const plan_outcome *plan)
{
    for (size_t i = 0; i < plan->aim_count; i++)
        if (isnan(plan->aims[i].limit) && !plan->aims[i].is_priced)
            return &plan->aims[i];
    return NULL;
}

/* What a design has to meet; NULL if nothing. */
static const char *conditions(const plan_outcome *plan)
{
    size_t requirements = 0;
    for (size_t i = 0; i < plan->aim_count; i++)
        requirements += isnan(plan->aims[i].limit) ? 0 : 1;
    if (!isnan(plan->budget))
        return requirements == 0 ? "the budget" : "the budget and all that is required";
    if (requirements == 0)
        return NULL;
    return requirements == 1 ? "the requirement" : "all the requirements";
}

const char *plan_verdict(writer *out, const plan_outcome *plan)
{
    const char *needs = conditions(plan);
    const char *found = plan->proved ? "" : " found";
    const char *best = plan_objective(plan) == NULL ? "cheapest" : "best";
    if (needs == NULL)
        return plan->choice_count == 0 ? "The plan has nothing to choose or to meet."
                                       : PRINTED(out, "This is the %s design%s.", best, found);
    if (!plan->met && plan->wants_proof)
        return PRINTED(out,
                       "NOT MET, for want of proof: %s may meet %s, but not at the safe end. More "
                       "--effort may settle it.",
                       plan->choice_count == 0 ? "the design as it stands" : "some design", needs);
    if (plan->choice_count == 0)
        return plan->met
                   ? PRINTED(out, "MET: the design as it stands meets %s.", needs)
                   : PRINTED(out, "NOT MET: the design as it stands does not meet %s.", needs);
    if (!plan->met)
        return PRINTED(out, "NOT MET: no design%s meets %s. This is the closest.", found, needs);
    return PRINTED(out, "MET: this is the %s design%s that meets %s.", best, found, needs);
}

static const char *gap_phrase(writer *out, const plan_outcome *plan)
{
    const aim_outcome *aim = plan_objective(plan);
    if (!plan->met)
        return "one that is good enough is not ruled out";
    if (isinf(plan->gap))
        return "a design could still be better by any amount";
    const numeral gap = number_with_digits(plan->gap * (1 + 1e-3), 4); /* Never rounded down. */
    return aim == NULL ? PRINTED(out, "a design could still be cheaper, by at most %s", gap.text)
                       : PRINTED(out, "a design could still be better, by at most %s in %s",
                                 gap.text, aim->measure);
}

const char *plan_assurance(writer *out, const plan_outcome *plan)
{
    if (plan->cut_short)
        return PRINTED(out, "The search ran out of work: %s. More --effort goes further.",
                       gap_phrase(out, plan));
    if (plan->wants_proof)
        return plan->met ? "A better design lacks only a proof, which more --effort may give."
                         : "This is the closest at the safe end.";
    if (plan->met)
        return plan->proved ? "The optimum is proved: no other choice does better."
                            : "The optimum is searched: a better design is not ruled out.";
    return plan->proved ? "It is proved that every choice falls short."
                        : "The choices were searched: one that is good enough is not ruled out.";
}

const fmss_row *plan_row(const fmss_results *results, const plan_outcome *plan,
                         const char *quantity, const char *subject)
{
    const fmss_row *rows = &results->rows.items[plan->first_row];
    for (size_t i = 0; i < plan->row_count; i++)
        if (strcmp(rows[i].quantity, quantity) == 0 &&
            (subject == NULL || strcmp(rows[i].subject, subject) == 0))
            return &rows[i];
    return NULL;
}

plan_design design_of(const fmss_results *results, const plan_outcome *plan)
{
    return (plan_design){.heading = plan->choice_count == 0 ? "as it stands"
                                    : plan->met             ? "chosen"
                                                            : "closest",
                         .count =
                             plan->choice_count + (plan_row(results, plan, "cost", NULL) != NULL),
                         .chosen = &results->rows.items[plan->first_row],
                         .runner_up = plan_row(results, plan, "runner_up_decision", NULL)};
}

const char *design_name(const plan_design *design, size_t line)
{
    const fmss_row *row = &design->chosen[line];
    return strcmp(row->quantity, "cost") == 0 ? "cost" : row->subject;
}

numeral design_figure(const fmss_row *row)
{
    return number_with_digits(row->lower + 0.0, DECISION_DIGITS);
}

const char *aim_wish(writer *out, const aim_outcome *wish)
{
    static const char *const wishes[] = {[FMSS_AT_LEAST] = "a lower bound of at least ",
                                         [FMSS_AT_MOST] = "an upper bound of at most ",
                                         [FMSS_MAXIMIZE] = "the greatest lower bound",
                                         [FMSS_MINIMIZE] = "the least upper bound"};
    if (wish->is_priced)
        return "as the cost weighs it";
    return PRINTED(out, "%s%s", wishes[wish->kind], field_number(wish->limit).text);
}
