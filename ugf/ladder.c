/* The k-th highest reaches a rung when k arguments do, and that is a count on a lattice. A rung's
 * own probability is the difference of two tails, taken on the side where they are small. */
#include "ugf/ladder.h"

#include <string.h>

#include "base/sort.h"
#include "fuzzy/interval.h"

typedef struct ladder_term {
    uint32_t slot, argument, rung;
} ladder_term;

/* The probabilities of missing a rung and of reaching it. */
typedef struct tails {
    double misses, reaches;
} tails;

/* The count has slots of its own: 1, then each argument's tails, then its two outputs. */
typedef struct climb {
    const ladder *steps;
    const double *slots;
    double *own;
    double *higher; /* For each term, the probability of the later ones of its argument. */
    size_t passed;  /* The terms below the present rung. */
} climb;

static size_t misses_slot(size_t argument)
{
    return CERTAIN.count + 2 * argument;
}

static size_t reaches_slot(size_t argument)
{
    return misses_slot(argument) + 1;
}

static size_t count_slot(const ladder *steps)
{
    return misses_slot(steps->count.addend_count);
}

static size_t own_count(const ladder *steps)
{
    return count_slot(steps) + lattice_output_count(&steps->count);
}

/* The output of the count that is the probability of reaching the rung, or of missing it. */
static size_t tail_slot(const ladder *steps, bool reaches)
{
    return count_slot(steps) + (reaches != steps->counts_misses);
}

static fmss_status line_up(ladder *steps, size_t argument_count, arena *memory, arena *scratch,
                           fmss_error *error)
{
    LIST(ladder_term) all = {0};
    for (uint32_t i = 0; i < argument_count; i++) {
        const ladder_argument own = steps->arguments[i];
        for (uint32_t j = 0; j < own.terms.count; j++)
            APPEND(all, ((ladder_term){own.terms.first + j, i, own.rungs[j]}), scratch, error);
    }
    keyed *order = NULL;
    ladder_term *line = NULL;
    ALLOCATE(order, all.count, scratch, error);
    ALLOCATE(line, all.count, memory, error);
    for (size_t i = 0; i < all.count; i++)
        order[i] = (keyed){all.items[i].rung, i};
    TRY(sort_keyed(all.count, &order, scratch, error));
    for (size_t i = 0; i < all.count; i++)
        line[i] = all.items[order[i].position];
    steps->terms = line;
    steps->term_count = all.count;
    return FMSS_OK;
}

fmss_status ladder_prepare(ladder *steps, size_t k, size_t argument_count, arena *memory,
                           arena *scratch, fmss_error *error)
{
    static const size_t OFFSETS[2][2] = {{0, 1}, {1, 0}};
    const size_t fatal_misses = argument_count - k + 1;
    lattice_addend *addends = NULL;
    ALLOCATE(addends, argument_count, memory, error);
    steps->counts_misses = fatal_misses < k;
    for (size_t i = 0; i < argument_count; i++)
        addends[i] = (lattice_addend){{(uint32_t)misses_slot(i), 2}, OFFSETS[steps->counts_misses]};
    const size_t enough = steps->counts_misses ? fatal_misses : k;
    steps->count = (lattice){.addend_count = argument_count,
                             .addends = addends,
                             .near = enough,
                             .far = enough,
                             .overflows = true,
                             .widest = 1};
    return line_up(steps, argument_count, memory, scratch, error);
}

static size_t climb_room(const ladder *steps)
{
    return own_count(steps) + steps->term_count;
}

size_t ladder_forward_room(const ladder *steps)
{
    return climb_room(steps) + lattice_forward_room(&steps->count);
}

size_t ladder_backward_room(const ladder *steps)
{
    return climb_room(steps) + own_count(steps) + lattice_backward_room(&steps->count);
}

/* At the lowest rung, which every argument reaches. */
static climb climb_from(const ladder *steps, const double *slots, double *room)
{
    const climb up = {steps, slots, room, room + own_count(steps), 0};
    memset(room, 0, own_count(steps) * sizeof *room);
    room[CERTAIN.first] = 1;
    for (size_t i = steps->term_count; i-- > 0;) {
        double *reaches = &room[reaches_slot(steps->terms[i].argument)];
        up.higher[i] = *reaches;
        *reaches += slots[steps->terms[i].slot];
    }
    return up;
}

static void climb_past(climb *up, size_t rung)
{
    const ladder *steps = up->steps;
    for (; up->passed < steps->term_count && steps->terms[up->passed].rung == rung; up->passed++) {
        const ladder_term next = steps->terms[up->passed];
        up->own[misses_slot(next.argument)] += up->slots[next.slot];
        up->own[reaches_slot(next.argument)] = up->higher[up->passed];
    }
}

void ladder_forward(const ladder *steps, double *slots, size_t out, double *room)
{
    climb up = climb_from(steps, slots, room);
    tails here = {0, 1};
    for (size_t rung = 0; rung + 1 < steps->rung_count; rung++) {
        climb_past(&up, rung);
        lattice_forward(&steps->count, up.own, count_slot(steps), room + climb_room(steps), NULL);
        const tails next = {up.own[tail_slot(steps, false)], up.own[tail_slot(steps, true)]};
        slots[out + rung] = greater(0, next.misses <= here.reaches ? next.misses - here.misses
                                                                   : here.reaches - next.reaches);
        here = next;
    }
    slots[out + steps->rung_count - 1] = here.reaches;
}

/* Adds to `gains` the slopes by each argument's tails at the present rung, whose weight exceeds
 * that of the rung below by `rise`. It goes on the smaller tail, lest rounding swallow that. */
static void pull_back(const climb *up, double rise, bool seldom_missed, double *gains)
{
    const ladder *steps = up->steps;
    gains[tail_slot(steps, false)] = seldom_missed ? -rise : 0;
    gains[tail_slot(steps, true)] = seldom_missed ? 0 : rise;
    if (rise != 0)
        lattice_backward(&steps->count, up->own, gains, count_slot(steps), gains + own_count(steps),
                         NULL);
}

/* A term reaches the rungs up to its own, and misses those above. The climb adds what it gains by
 * the first, and keeps in pieces what it gains by the second, for the way down. */
void ladder_backward(const ladder *steps, const double *slots, double *adjoints, size_t out,
                     double *room)
{
    climb up = climb_from(steps, slots, room);
    double *gains = room + climb_room(steps);
    double *pieces = up.higher; /* A term that is passed needs that no more. */
    double misses = 0;
    memset(gains, 0, own_count(steps) * sizeof *gains);
    for (size_t rung = 0, i = 0; rung < steps->rung_count; rung++) {
        climb_past(&up, rung);
        for (; i < up.passed; i++) {
            const ladder_term one = steps->terms[i];
            adjoints[one.slot] += gains[reaches_slot(one.argument)];
            pieces[i] = gains[misses_slot(one.argument)];
            gains[misses_slot(one.argument)] = 0;
        }
        misses += slots[out + rung];
        if (rung + 1 < steps->rung_count)
            pull_back(&up, adjoints[out + rung + 1] - adjoints[out + rung], misses < 0.5, gains);
    }
    for (size_t i = steps->term_count; i-- > 0;) {
        const ladder_term one = steps->terms[i];
        adjoints[one.slot] += gains[misses_slot(one.argument)];
        gains[misses_slot(one.argument)] += pieces[i];
    }
}
