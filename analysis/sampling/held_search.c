/* It tries the middle and the corners, and then one value at a time from the best point so far. A
 * try gives all the estimates, so each gains from the search for the others. */
#include "analysis/sampling/held_search.h"

#include <string.h>

#include "base/count.h"

enum {
    MOST_CORNER_AXES = 4,
    MOST_SWEEPS = 4,
    MOST_GUIDES = 9 /* The estimates of a distribution function that have a search of their own. */
};

/* Those near the ends show an extreme that lies just inside. */
static const double PLACES[] = {0, 1, 0.5, 1.0 / 16, 15.0 / 16};
static const double STEPS[] = {1.0 / 4, 1.0 / 8, 1.0 / 16, 1.0 / 32};

typedef struct held_try {
    const double *places;
    estimate *ends[2];
} held_try;

typedef struct held_searcher {
    const held_search *of;
    LIST(held_try) tries;
    double *places; /* Of the next try. */
    size_t free_count;
} held_searcher;

static fmss_status try_places(held_searcher *h)
{
    const held_search *of = h->of;
    held_try made = {0};
    for (size_t i = 0; i < h->tries.count; i++)
        if (memcmp(h->tries.items[i].places, h->places, of->count * sizeof *h->places) == 0)
            return FMSS_OK;
    made.places = arena_copy(of->memory, h->places, of->count, sizeof *h->places);
    if (made.places == NULL)
        return OUT_OF_MEMORY(of->error);
    ALLOCATE(made.ends[LOWER], 2 * of->width, of->memory, of->error);
    made.ends[UPPER] = made.ends[LOWER] + of->width;
    TRY(of->sample(of->context, made.places, made.ends));
    APPEND(h->tries, made, of->memory, of->error);
    return FMSS_OK;
}

/* The first among equals. */
static held_try best_try(const held_searcher *h, size_t which, side end)
{
    held_try best = h->tries.items[0];
    for (const held_try *one = h->tries.items; one < h->tries.items + h->tries.count; one++) {
        const double gain = one->ends[end][which].value - best.ends[end][which].value;
        best = (end == LOWER ? gain < 0 : gain > 0) ? *one : best;
    }
    return best;
}

static fmss_status try_corners(held_searcher *h)
{
    for (size_t corner = 0; corner < (size_t)1 << h->free_count; corner++) {
        for (size_t i = 0, bit = 0; i < h->of->count; i++)
            h->places[i] = h->of->is_free[i] ? (double)(corner >> bit++ & 1) : h->places[i];
        TRY(try_places(h));
    }
    return FMSS_OK;
}

static fmss_status try_from_best(held_searcher *h, size_t which, side end, size_t along, double to)
{
    memcpy(h->places, best_try(h, which, end).places, h->of->count * sizeof *h->places);
    h->places[along] = interval_clamp((interval){0, 1}, to);
    return try_places(h);
}

static fmss_status search_along(held_searcher *h, size_t which, side end, size_t along)
{
    for (size_t i = 0; i < COUNT_OF(PLACES); i++)
        if (i < 2 || fabs(PLACES[i] - best_try(h, which, end).places[along]) <= 0.5)
            TRY(try_from_best(h, which, end, along, PLACES[i]));
    for (size_t i = 0; i < COUNT_OF(STEPS); i++) {
        const double from = best_try(h, which, end).places[along];
        if (from == 0 || from == 1)
            break;
        TRY(try_from_best(h, which, end, along, from - STEPS[i]));
        TRY(try_from_best(h, which, end, along, from + STEPS[i]));
    }
    return FMSS_OK;
}

/* A sweep that gains a small part of the standard error is the last. */
static fmss_status descend(held_searcher *h, size_t which, side end)
{
    for (size_t sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        const estimate before = best_try(h, which, end).ends[end][which];
        for (size_t along = 0; along < h->of->count; along++)
            if (h->of->is_free[along])
                TRY(search_along(h, which, end, along));
        if (fabs(best_try(h, which, end).ends[end][which].value - before.value) <= before.error / 4)
            break;
    }
    return FMSS_OK;
}

fmss_status held_search_add(const held_search *search, double share, estimate *const sums[2])
{
    const size_t guides = lesser_size(search->width, MOST_GUIDES);
    held_searcher h = {.of = search};
    ALLOCATE(h.places, search->count, search->memory, search->error);
    for (size_t i = 0; i < search->count; i++) {
        h.places[i] = 0.5;
        h.free_count += search->is_free[i];
    }
    TRY(try_places(&h));
    if (h.free_count <= MOST_CORNER_AXES)
        TRY(try_corners(&h));
    for (size_t i = 0; i < 2 * guides; i++)
        TRY(descend(&h, (2 * (i / 2) + 1) * search->width / (2 * guides),
                    i % 2 == 0 ? LOWER : UPPER));
    for (size_t which = 0; which < search->width; which++)
        for (side end = LOWER; end <= UPPER; end++) {
            const estimate best = best_try(&h, which, end).ends[end][which];
            sums[end][which].value += share * best.value;
            sums[end][which].error += share * best.error;
        }
    return FMSS_OK;
}
