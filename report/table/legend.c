#include "report/table/legend.h"

#include "analysis/query.h"
#include "report/fields.h"
#include "report/rounding.h"
#include "report/table/section.h"

/* Starts the next line of a meaning, which has 83 columns. */
#define MORE "\n                 "

static const char *const methods[METHOD_COUNT] = {
    [TRIANGULAR] = "Chen, Wang and Huang's index: the widest triangle inside the normalized one.",
    [NORMALIZED] = "An index: the states' shares of meeting the demand, weighted by probability.",
    [UNIT_SUM] = "Liu and Huang's index: as normalized, with probabilities that sum to one.",
    [CUT_RATIO] = "Hu, Yue and Tian's index. Its bounds need not narrow as alpha rises.",
    [ARITHMETIC] = "Ding and Lisnianski's index, by fuzzy arithmetic. It may pass 1.",
    [EXTENSION] = "The least and greatest result that any data in those ranges can give.",
    [HYBRID] =
        "Draws what is random, and takes the worst and best that the vague data allow in" MORE
        "each draw. For a probability, the mean lower bound is its belief: how far the data" MORE
        "show that it happens. The upper is its plausibility: how far they allow it to.",
    [PROBABILISTIC] =
        "Draws the vague data too, as if each membership function were a density. That" MORE
        "gives one number, which hides how roughly the data are known.",
    [UNCERTAIN] =
        "Hu, Yue and Zhao's method, for belief degrees. A state's probability and its" MORE
        "performance are expected values; availability sums the probabilities of the states" MORE
        "whose performance meets the demand. Nothing is rescaled to sum to one.",
    [SIMULATION] =
        "Runs many histories of the system, event by event. Each bound has the data at the" MORE
        "worst or best point that was found in those ranges; that point is not proved.",
};

static const char *const statuses[] = {
    [FMSS_EXACT] = "Proved to be the method's result, to solver tolerance.",
    [FMSS_SEARCHED] = "Found by search: the bounds are attained, but wider ones are not ruled out.",
    [FMSS_ENCLOSED] = "Safe: the true bounds lie inside these, which may be too wide.",
    [FMSS_SAMPLED] =
        "Estimated from random draws. The error is the standard error: about 19 estimates" MORE
        "in 20 lie within twice it of the truth. Four times the samples halve it.",
};

/* What the rows have that needs a word. */
typedef struct contents {
    bool methods[COUNT_OF(methods)], statuses[COUNT_OF(statuses)];
    bool bounds, summaries, safe_ends;
    bool levels, means, belief_degrees, differences, long_runs, quantiles;
    bool infinite_times, infinite_ratios;
    bool certainty, unseen_outcomes, missing_witnesses;
} contents;

static void survey_method(const char *name, contents *seen)
{
    for (method way = 0; way < METHOD_COUNT; way++)
        if (strcmp(name, method_name(way)) == 0) {
            seen->methods[way] = true;
            seen->bounds |= way != PROBABILISTIC && way != UNCERTAIN;
            seen->summaries |= way < EXTENSION;
        }
}

static void survey_row(const fmss_row *row, contents *seen)
{
    seen->statuses[row->status] = true;
    const measure_kind *kind = kind_named(row_measure(row));
    const bool is_ratio = strcmp(row->quantity, "raw") == 0 || strcmp(row->quantity, "rrw") == 0;
    *(is_ratio ? &seen->infinite_ratios : &seen->infinite_times) |=
        isinf(row->lower) || isinf(row->upper);
    seen->quantiles |= kind == kind_of(PRODUCTION_QUANTILE);
    seen->differences |= is_difference(row);
    seen->long_runs |= kind != NULL && kind->over_time && row->time == FMSS_STEADY;
    seen->safe_ends |= field_has_gap(row);
    seen->means |= row->alpha == FMSS_MEAN;
    if (!isnan(row->alpha) && strcmp(row->method, "uncertain") == 0)
        seen->belief_degrees = true;
    else if (!isnan(row->alpha))
        seen->levels = true;

    if (row->status == FMSS_SAMPLED)
        seen->unseen_outcomes |= row->error > 0 && (row->lower == 0 || rounds_to_one(row->upper));
    else
        seen->certainty |= row->time != 0 && rounds_to_one(row->upper) && !is_difference(row) &&
                           kind != NULL && kind->unit == UNIT_PROBABILITY && kind->sense == RISING;
}

static contents survey(const fmss_results *results)
{
    contents seen = {0};
    for (size_t i = 0; i < results->rows.count; i++) {
        const fmss_row *row = &results->rows.items[i];
        survey_row(row, &seen);
        seen.missing_witnesses |= results->explained && row->witness_count == 0;
        if (i == 0 || row->method != row[-1].method)
            survey_method(row->method, &seen);
    }
    return seen;
}

static void put_term(writer *out, const char *term, const char *meaning)
{
    put(out, PRINTED(out, "  %-15s%s\n", term, meaning));
}

static void put_terms(writer *out, const contents *seen)
{
    if (seen->levels)
        put_term(
            out, "alpha",
            "At 0 each value may lie anywhere in its range. The ranges narrow as alpha rises," MORE
            "and at 1 only the most plausible values are left. It is not a probability.");
    if (seen->belief_degrees)
        put_term(out, "alpha",
                 "The degree of belief that the quantity is at most the value shown.");
    if (seen->means)
        put_term(
            out, "mean",
            "Each bound averaged over all alpha from 0 to 1: one interval for all the levels.");
    if (seen->differences)
        put_term(
            out, "difference",
            "The measure in the scenario less that in the base case, where each value that the" MORE
            "scenario does not set is the same unknown in both. Above 0, the scenario has more.");
    if (seen->long_runs)
        put_term(
            out, "long run",
            "A mean at the time steady is the average once the start no longer matters, over" MORE
            "whole cycles of any maintenance.");
    if (seen->quantiles)
        put_term(out, "quantile",
                 "With the chance under \"at\", the window's production is at most this share of "
                 "its" MORE "demand. So the one at 0.1 is passed in nine windows of ten.");
    if (seen->infinite_times)
        put_term(out, "inf", "Infinite: with the data at that bound, the system may never fail.");
    if (seen->infinite_ratios)
        put_term(out, "inf", "Infinite: with the data at that bound, the ratio's divisor is 0.");
    for (size_t i = 0; i < METHOD_COUNT; i++)
        if (seen->methods[method_shown(i)])
            put_term(out, method_name(method_shown(i)), methods[method_shown(i)]);
    for (fmss_row_status status = 0; status < COUNT_OF(statuses); status++)
        if (seen->statuses[status])
            put_term(out, field_status(status), statuses[status]);
    if (seen->safe_ends)
        put_term(
            out, "safe ends",
            "The true bounds are proved to lie inside these. They are shown where they differ" MORE
            "from the bounds found, and more --effort may bring them closer.");
}

void put_legend(writer *out, const fmss_results *results, bool compared)
{
    const contents seen = survey(results);
    put(out,
        seen.bounds
            ? "The bounds show how far the result can move, given how roughly the data are known.\n"
            : "Each result is one number, and not a pair of bounds.\n");
    if (compared && seen.bounds)
        put_term(
            out, "centre, width",
            "The change from the base case in the middle of the bounds, and in their distance.");
    put_terms(out, &seen);
    if (seen.summaries)
        put(out, "An index is a summary, not a guarantee: decisions that need one belong on "
                 "extension.\n");
    if (seen.certainty)
        put(out,
            "A probability within 1e-15 of 1 is shown as 1; the measures of unavailability keep "
            "their digits.\n");
    if (seen.unseen_outcomes)
        put(out, "A sampled 0 or 1 is not certain: no draw went the other way, but a rare one "
                 "may. See its error.\n");
    if (seen.missing_witnesses)
        put(out, "Where no values are listed for a bound, no one point attains it, or nothing is "
                 "unknown.\n");
}
