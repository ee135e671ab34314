#include "report/verdict.h"

#include "report/fields.h"

const aim_outcome *plan_objective(const plan_outcome *plan)
{
    for (size_t i = 0; i < plan->aim_count; i++)
        if (plan->aims[i].kind == FMSS_MAXIMIZE || plan->aims[i].kind == FMSS_MINIMIZE)
            return &plan->aims[i];
    return NULL;
}

/* What a design has to meet; NULL if nothing. */
static const char *conditions(const plan_outcome *plan)
{
    const size_t requirements = plan->aim_count - (plan_objective(plan) != NULL);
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
    if (needs == NULL)
        return plan->choice_count == 0 ? "The plan has nothing to choose or to meet."
                                       : PRINTED(out, "This is the best design%s.", found);
    if (plan->choice_count == 0)
        return plan->met
                   ? PRINTED(out, "MET: the design as it stands meets %s.", needs)
                   : PRINTED(out, "NOT MET: the design as it stands does not meet %s.", needs);
    if (!plan->met)
        return PRINTED(out, "NOT MET: no design%s meets %s. This is the closest.", found, needs);
    return PRINTED(out, "MET: this is the %s design%s that meets %s.",
                   plan_objective(plan) == NULL ? "cheapest" : "best", found, needs);
}

const char *plan_assurance(const plan_outcome *plan)
{
    if (plan->met)
        return plan->proved ? "The optimum is proved: no other choice does better."
                            : "The optimum is searched: a better design is not ruled out.";
    return plan->proved ? "It is proved that every choice falls short."
                        : "The choices were searched: one that is good enough is not ruled out.";
}

const char *plan_design_heading(const plan_outcome *plan)
{
    if (plan->choice_count == 0)
        return "as it stands";
    return plan->met ? "chosen" : "closest";
}

const char *aim_wish(writer *out, const aim_outcome *wish)
{
    static const char *const wishes[] = {[FMSS_AT_LEAST] = "a lower bound of at least ",
                                         [FMSS_AT_MOST] = "an upper bound of at most ",
                                         [FMSS_MAXIMIZE] = "the greatest lower bound",
                                         [FMSS_MINIMIZE] = "the least upper bound"};
    return PRINTED(out, "%s%s", wishes[wish->kind], field_number(wish->limit).text);
}
