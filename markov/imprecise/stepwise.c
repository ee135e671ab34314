#include "markov/imprecise/stepwise.h"

#include <string.h>

#include "markov/imprecise/jumps.h"
#include "markov/imprecise/stretch.h"

enum {
    MOST_STRETCHES = 10000,
    MOST_ENTRIES = 1 << 22 /* Intervals, in the matrix of a task. */
};

static fmss_status pull_steps(const chain_stretch *s, interval ahead, size_t depth,
                              const sloped_matrix *values, bool *bounded)
{
    double middle = 0;
    if (*bounded && stretch_splits(s, ahead, depth, &middle)) {
        TRY(pull_steps(s, (interval){middle, ahead.high}, depth + 1, values, bounded));
        return pull_steps(s, (interval){ahead.low, middle}, depth + 1, values, bounded);
    }
    const double pace = imprecise_pace(s->c);
    const double length = ahead.high - ahead.low;
    *bounded = *bounded && imprecise_affords(s->c, jumps_work(s->c, pace, length));
    return *bounded ? jumps_pull_back(s->c, pace, length, values) : FMSS_OK;
}

static fmss_status pull_task(const chain_stretch *s, size_t task, const sloped_matrix *values,
                             arena *memory, bool *bounded)
{
    sloped_matrix moves = {values->rows, values->rows, imprecise_width(s->c), NULL};
    sloped_matrix before = *values;
    if (!(*bounded = sloped_size(&moves) <= MOST_ENTRIES))
        return FMSS_OK;
    arena_reset(memory);
    TRY(sloped_allocate(&moves, memory, s->c->error));
    TRY(sloped_allocate(&before, memory, s->c->error));
    TRY(stretch_task(s, task, &moves));
    s->c->work += sloped_multiply(&moves, values, &before);
    memcpy(values->entries, before.entries, sloped_size(values) * sizeof *before.entries);
    return FMSS_OK;
}

static fmss_status pull_stretches(imprecise_chain *c, double time, const sloped_matrix *values,
                                  arena *memory, bool *bounded)
{
    LIST(chain_stretch) all = {0};
    arena *of_one = arena_nest(memory);
    for (double reached = 0; reached < time * (1 - TIME_ROUNDING) && all.count <= MOST_STRETCHES;) {
        chain_stretch next;
        TRY(stretch_open(c, (interval){reached, time}, memory, &next));
        APPEND(all, next, memory, c->error);
        reached = next.span.high;
    }
    if (of_one == NULL)
        return OUT_OF_MEMORY(c->error);
    *bounded = all.count <= MOST_STRETCHES;
    for (size_t i = all.count; *bounded && i-- > 0;) {
        const chain_stretch *s = &all.items[i];
        for (size_t task = s->task_count; *bounded && task-- > 0;)
            if (stretch_does(s, task))
                TRY(pull_task(s, task, values, of_one, bounded));
        if (!s->stopped)
            TRY(pull_steps(s, (interval){0, s->span.high - s->span.low}, 0, values, bounded));
    }
    return FMSS_OK;
}

fmss_status stepwise_pull_back(imprecise_chain *c, double time, const sloped_matrix *values,
                               bool *bounded)
{
    arena memory = {0};
    const fmss_status status = pull_stretches(c, time, values, &memory, bounded);
    arena_free(&memory);
    return status;
}
