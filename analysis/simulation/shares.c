#include "analysis/simulation/shares.h"

#include <string.h>

static const double MOST_KEPT = 1 << 20;
static const double FEWEST_KEPT = 32; /* Of a window. */
static const double KEPT_IN_AN_ERROR = 5;
static const double IN_THE_TAIL = 20; /* Histories. */

static size_t slot_count(const share_record *all)
{
    return 2 * all->kept_count + 1;
}

static double least_tail(axis quantiles)
{
    double tail = 1;
    for (size_t k = 0; k < quantiles.count; k++)
        tail = lesser(tail, lesser(quantiles.values[k], 1 - quantiles.values[k]));
    return tail;
}

double shares_needed(axis quantiles)
{
    return lesser(IN_THE_TAIL / least_tail(quantiles), 1e15);
}

/* If not all fit, as few are kept as are fine beside the error, so that counting stays in cache. */
fmss_status shares_open(uint64_t history_count, size_t window_count, axis quantiles, arena *memory,
                        share_record *out, fmss_error *error)
{
    const double fine = KEPT_IN_AN_ERROR * sqrt((double)history_count / least_tail(quantiles));
    const double room = MOST_KEPT / (double)window_count;
    const double most =
        greater(FEWEST_KEPT, (double)history_count <= room ? room : lesser(fine, room));
    *out = (share_record){history_count, (size_t)lesser(most, (double)history_count), .kept = NULL};
    ALLOCATE(out->kept, window_count * out->kept_count, memory, error);
    if (out->kept_count < history_count)
        ALLOCATE(out->counts, window_count * slot_count(out), memory, error);
    return FMSS_OK;
}

void shares_note(const share_record *all, size_t window, uint64_t history, double share)
{
    keyed *kept = all->kept + window * all->kept_count;
    if (history < all->kept_count) {
        kept[history] = (keyed){share, (size_t)history};
        return;
    }
    const size_t passed = count_up_to(all->kept_count, kept, share);
    const size_t slot = 2 * passed - (passed > 0 && kept[passed - 1].key == share);
    atomic_fetch_add_explicit(&all->counts[window * slot_count(all) + slot], 1,
                              memory_order_relaxed);
}

fmss_status shares_sort(const share_record *all, size_t window, arena *scratch, fmss_error *error)
{
    keyed *kept = all->kept + window * all->kept_count;
    keyed *sorted = kept;
    TRY(sort_keyed(all->kept_count, &sorted, scratch, error));
    memmove(kept, sorted, all->kept_count * sizeof *kept);
    return FMSS_OK;
}

/* ---- Quantiles ------------------------------------------------------------------------------- */

/* How many shares lie in the slots up to one, once the counts are summed. */
static double count_through(const share_record *all, size_t window, size_t slot)
{
    const size_t kept = (slot + 1) / 2;
    return (double)(kept +
                    (all->counts == NULL ? 0 : all->counts[window * slot_count(all) + slot]));
}

/* What the share of a rank from 1 on lies within, and a guess at it. Past the ranks are 0 and 1.
 */
static interval share_at(const share_record *all, size_t window, double rank, double *guess)
{
    const keyed *kept = all->kept + window * all->kept_count;
    size_t slot = 0;
    for (size_t left = slot_count(all); left > 1; left -= left / 2)
        slot += left / 2 * (count_through(all, window, slot + left / 2 - 1) < rank);
    if (slot % 2 == 1)
        return interval_point(*guess = kept[slot / 2].key);
    if (slot == 0)
        return (interval){lesser(0, kept->key), *guess = kept->key};
    if (slot + 1 == slot_count(all))
        return (interval){*guess = kept[slot / 2 - 1].key, 1};
    const interval between = {kept[slot / 2 - 1].key, kept[slot / 2].key};
    const double before = count_through(all, window, slot - 1);
    *guess = between.low + (between.high - between.low) * (rank - before) /
                               (count_through(all, window, slot) + 1 - before);
    return between;
}

/* The number of histories below the true quantile is binomial, whatever the shares' distribution
 * is. So the shares that lie 2 and 3 of its standard deviations away enclose it as often as those
 * of a normal do, also beside an atom, and the error is the least that reaches them. */
static estimate quantile_of(const share_record *all, size_t window, double chance)
{
    const double count = (double)all->history_count;
    const double deviation = sqrt(count * chance * (1 - chance));
    const double rank = count * chance * (1 - 4 * DBL_EPSILON);
    estimate out = {0, 0};
    double unused = 0;
    (void)share_at(all, window, ceil(rank), &out.value);
    for (int z = 2; z <= 3; z++) {
        const double low = share_at(all, window, ceil(rank - z * deviation), &unused).low;
        const double high = share_at(all, window, ceil(rank + z * deviation), &unused).high;
        out.error = greater(out.error, greater(out.value - low, high - out.value) / z);
    }
    return out;
}

/* To first order a quantile moves with the share of the histories that lie above it. */
void shares_read(const share_record *all, size_t window, axis quantiles, const batch_means *out)
{
    const keyed *kept = all->kept + window * all->kept_count;
    for (size_t slot = 1; all->counts != NULL && slot < slot_count(all); slot++)
        all->counts[window * slot_count(all) + slot] +=
            all->counts[window * slot_count(all) + slot - 1];
    for (size_t k = 0; k < quantiles.count; k++) {
        const size_t reading = window * quantiles.count + k;
        const estimate found = quantile_of(all, window, quantiles.values[k]);
        const size_t used = all->kept_count - all->kept_count % out->batch_count;
        for (const keyed *own = kept; found.error > 0 && own < kept + all->kept_count; own++)
            if (own->position < used)
                *batch_mean(out, own->position % out->batch_count, reading) +=
                    (own->key > found.value) - (own->key < found.value);
        batches_fit(out, reading, found);
    }
}
