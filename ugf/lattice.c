/* The forward pass. Its first try trims by a guess at the smaller of the two tails that matter. If
 * all that it may have misplaced could show in that tail, a second try trims only what is tiny. */
#include "ugf/lattice.h"

#include <string.h>

#include "ugf/band.h"

static const double NEGLIGIBLE = 1e-12;
static const double TRIM_SHARE = 1e-18;

enum {
    FORESEE_FROM = 1024 /* Positions. Fewer are swept sooner than their ends are foreseen. */
};

static size_t rests_room(const lattice *sum)
{
    return (sum->addend_count + 1) * (sizeof(moments) / sizeof(double));
}

size_t lattice_forward_room(const lattice *sum)
{
    return band_room(sum) + rests_room(sum) +
           sum->addend_count * sizeof(lattice_addend) / sizeof(double);
}

static bool are_alike(const lattice_addend *a, const lattice_addend *b)
{
    return a->terms.count == b->terms.count &&
           memcmp(a->offsets, b->offsets, a->terms.count * sizeof *a->offsets) == 0;
}

/* Toward a narrow window the band narrows again, so short addends are cheap at the end as they are
 * at the start. Runs of like ones go to each in turn. */
static lattice with_short_ends(lattice sum, lattice_addend *dealt)
{
    if (!sum.overflows || sum.far < FORESEE_FROM || sum.far - sum.near > sum.far / 16)
        return sum;
    size_t front = 0;
    size_t back = sum.addend_count;
    bool to_front = true;
    for (size_t k = 0; k < sum.addend_count; k++) {
        if (k > 0 && !are_alike(&sum.addends[k - 1], &sum.addends[k]))
            to_front = front <= sum.addend_count - back;
        dealt[to_front ? front++ : --back] = sum.addends[k];
    }
    sum.addends = dealt;
    return sum;
}

/* The guess is the smaller tail as a normal distribution would have it. */
static void ready_first_try(band *b, moments *rests)
{
    const lattice *sum = b->sum;
    rests[sum->addend_count] = (moments){0};
    for (size_t k = sum->addend_count; k-- > 0;)
        rests[k] = moments_add(rests[k + 1], band_taps(b, k));
    const double gap = fmax(fmax(sum->near > 0 ? rests->mean - (double)sum->near : 0, 0),
                            sum->overflows ? (double)sum->far - rests->mean : 0);
    const double tail = rests->variance > 0 ? exp(-gap * gap / (2 * rests->variance)) : 0;
    b->trim_below = fmax(BAND_TINY, TRIM_SHARE * tail);
    b->rests = sum->far >= FORESEE_FROM ? rests : NULL;
}

/* Fills the outputs, and says whether they are close enough. */
static bool add_all(band *b, double *outputs, monitor *watch)
{
    const lattice *sum = b->sum;
    const size_t middle_count = sum->far - sum->near;
    band_start(b);
    for (size_t turn = 0;
         b->added < sum->addend_count && b->first < b->last && !monitor_stops(watch, turn); turn++)
        band_sweep(b, sum->addend_count);
    outputs[0] = b->beyond[LOWER] + band_mass(b, 0, sum->near);
    memcpy(outputs + 1, b->x + sum->near, middle_count * sizeof *outputs);
    outputs[1 + middle_count] = b->beyond[UPPER];

    const double middle = band_mass(b, sum->near, sum->far);
    return b->trim_below == BAND_TINY ||
           b->misplaced <= NEGLIGIBLE * fmin(sum->near > 0 ? outputs[0] : middle,
                                             sum->overflows ? b->beyond[UPPER] : middle);
}

void lattice_forward(const lattice *sum, double *slots, size_t out, double *room, monitor *watch)
{
    const lattice ordered =
        with_short_ends(*sum, (lattice_addend *)(room + band_room(sum) + rests_room(sum)));
    band b = band_open(&ordered, slots, room);
    if (sum->near > 0 || sum->overflows)
        ready_first_try(&b, (moments *)(room + band_room(sum)));
    if (add_all(&b, slots + out, watch))
        return;
    b = band_open(sum, slots, room);
    (void)add_all(&b, slots + out, watch);
}
