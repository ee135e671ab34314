#include "report/fields.h"
#include "report/table/parts.h"
#include "report/table/rounding.h"

/* Starts the next line of a meaning, which has 86 columns. */
#define MORE "\n              "

static const struct {
    const char *name, *meaning;
    bool is_summary;
} methods[] = {
    {"triangular", "Chen, Wang and Huang's index: the widest triangle inside the normalized one.",
     true},
    {"normalized", "An index: the states' shares of meeting the demand, weighted by probability.",
     true},
    {"unit-sum", "Liu and Huang's index: as normalized, with probabilities that sum to one.", true},
    {"cut-ratio", "Hu, Yue and Tian's index. Its bounds need not narrow as alpha rises.", true},
    {"arithmetic", "Ding and Lisnianski's index, by fuzzy arithmetic. It may pass 1.", true},
    {"extension", "The least and greatest result that any data in those ranges can give.", false},
};

static const char *const statuses[] = {
    [FMSS_EXACT] = "Proved to be the method's bounds, to solver tolerance.",
    [FMSS_SEARCHED] = "Found by search: the bounds are attained, but wider ones are not ruled out.",
    [FMSS_ENCLOSED] = "Safe: the true bounds lie inside these, which may be too wide.",
    [FMSS_SAMPLED] = "Estimated from random draws, with the standard error shown.",
};

/* What the rows have that needs a word. */
typedef struct contents {
    bool methods[COUNT_OF(methods)], statuses[COUNT_OF(statuses)];
    bool levels, summaries, certainty, missing_witnesses;
} contents;

static contents survey(const fmss_results *results)
{
    contents seen = {0};
    for (size_t i = 0; i < results->rows.count; i++) {
        const fmss_row *row = &results->rows.items[i];
        seen.statuses[row->status] = true;
        seen.levels |= !isnan(row->alpha);
        seen.missing_witnesses |= results->explained && row->witness_count == 0;
        seen.certainty |= row->time != 0 && rounds_to_one(row->upper) &&
                          strcmp(row->quantity, "availability") == 0;
        if (i > 0 && row->method == row[-1].method)
            continue;
        for (size_t m = 0; m < COUNT_OF(methods); m++)
            if (strcmp(row->method, methods[m].name) == 0) {
                seen.methods[m] = true;
                seen.summaries |= methods[m].is_summary;
            }
    }
    return seen;
}

static void put_term(writer *out, const char *term, const char *meaning)
{
    put(out, PRINTED(out, "  %-12s%s\n", term, meaning));
}

void put_legend(writer *out, const fmss_results *results)
{
    const contents seen = survey(results);
    put(out,
        "The bounds show how far the result can move, given how roughly the data are known.\n");
    if (seen.levels)
        put_term(
            out, "alpha",
            "At 0 each value may lie anywhere in its range. The ranges narrow as alpha rises," MORE
            "and at 1 only the most plausible values are left. It is not a probability.");
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        if (seen.methods[i])
            put_term(out, methods[i].name, methods[i].meaning);
    for (fmss_row_status status = 0; status < COUNT_OF(statuses); status++)
        if (seen.statuses[status])
            put_term(out, field_status(status), statuses[status]);

    if (seen.summaries)
        put(out, "An index is a summary, not a guarantee: decisions that need one belong on "
                 "extension.\n");
    if (seen.certainty)
        put(out, "An availability within 1e-15 of 1 is shown as 1; the measure unavailability "
                 "keeps its digits.\n");
    if (seen.missing_witnesses)
        put(out, "Where no values are listed for a bound, no one point attains it, or nothing is "
                 "unknown.\n");
}
