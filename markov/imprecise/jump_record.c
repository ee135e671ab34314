#include "markov/imprecise/jump_record.h"

#include <string.h>

#include "markov/imprecise/jumps.h"

enum {
    MOST_RECORDS = 16,
    MOST_KEPT = 1 << 22 /* Intervals, in one. */
};

/* Counts of jumps further from their mean than so many deviations have a chance below 1e-40. */
static const double DEVIATIONS = 14;

struct jump_record {
    struct jump_record *next;
    const interval *worths;
    double horizon;
    sloped_matrix by_jumps; /* One column. It has no entries until it is asked for again. */
};

static double most_jumps(double mean)
{
    return ceil(mean + DEVIATIONS * (sqrt(mean) + DEVIATIONS / 3));
}

/* Gives NULL for one that is new. */
static fmss_status find_record(imprecise_chain *c, double horizon, const sloped_matrix *values,
                               struct jump_record **out)
{
    const size_t bytes = sloped_size(values) * sizeof *values->entries;
    const size_t width = values->width;
    struct jump_record *added = NULL;
    size_t count = 0;
    for (*out = c->records; *out != NULL; *out = (*out)->next, count++)
        if ((*out)->by_jumps.width == width && (*out)->horizon == horizon &&
            memcmp((*out)->worths, values->entries, bytes) == 0)
            return FMSS_OK;
    if (count == MOST_RECORDS)
        return FMSS_OK;
    ALLOCATE(added, 1, c->of_box, c->error);
    *added = (struct jump_record){
        c->records, arena_copy(c->of_box, values->entries, 1, bytes), horizon, {0, 1, width, NULL}};
    if (added->worths == NULL)
        return OUT_OF_MEMORY(c->error);
    c->records = added;
    return FMSS_OK;
}

static void mix(const sloped_matrix *by_jumps, double mean, interval *out)
{
    const size_t first = (size_t)greater(0, mean - DEVIATIONS * sqrt(mean));
    const size_t end = (size_t)most_jumps(mean);
    double weight = 1;
    double total = 0;
    memset(out, 0, by_jumps->width * sizeof *out);
    for (size_t jumps = first; jumps < end; jumps++) {
        const interval *entry = sloped_at(by_jumps, jumps, 0);
        total += weight;
        for (size_t part = 0; part < by_jumps->width; part++)
            out[part] = (interval){out[part].low + weight * entry[part].low,
                                   out[part].high + weight * entry[part].high};
        weight *= mean / (double)(jumps + 1);
    }
    for (size_t part = 0; part < by_jumps->width; part++)
        out[part] = (interval){out[part].low / total, out[part].high / total};
}

fmss_status record_expect(imprecise_chain *c, double time, double horizon,
                          const sloped_matrix *values, interval *out, bool *served)
{
    const double pace = imprecise_pace(c);
    const double count = most_jumps(jumps_expected(c, pace, horizon));
    struct jump_record *record = NULL;
    *served = false;
    if (!(pace > 0 && count * (double)values->width <= MOST_KEPT))
        return FMSS_OK;
    TRY(find_record(c, horizon, values, &record));
    if (record == NULL)
        return FMSS_OK;
    if (record->by_jumps.entries == NULL) {
        sloped_matrix by_jumps = {(size_t)count, 1, values->width, NULL};
        if (c->work + jumps_work(c, pace, horizon) > c->over.most_work)
            return FMSS_OK;
        TRY(sloped_allocate(&by_jumps, c->of_box, c->error));
        TRY(jumps_from_start(c, pace, values, &by_jumps));
        record->by_jumps = by_jumps;
    }
    mix(&record->by_jumps, jumps_expected(c, pace, time), out);
    *served = true;
    return FMSS_OK;
}
