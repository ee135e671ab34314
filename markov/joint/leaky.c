#include "markov/joint/leaky.h"

#include <string.h>

fmss_status leaky_open(leaky_chain *q, arena *memory, fmss_error *error)
{
    ALLOCATE(q->rates, leaky_edge_count(q) + 2 * q->state_count, memory, error);
    q->leaks = q->rates + leaky_edge_count(q);
    q->exits = q->leaks + q->state_count;
    return FMSS_OK;
}

void leaky_sum_exits(const leaky_chain *q)
{
    memset(q->exits, 0, q->state_count * sizeof *q->exits);
    for (size_t e = 0; e < leaky_edge_count(q); e++)
        q->exits[q->from[e]] += q->rates[e];
}

double leaky_mass(const leaky_chain *q, const double *x)
{
    double sum = 0;
    for (size_t i = 0; i < q->state_count; i++)
        sum += x[i];
    return sum;
}

double leaky_loss(const leaky_chain *q, const double *x)
{
    double sum = 0;
    for (size_t i = 0; i < q->state_count; i++)
        sum += x[i] * q->leaks[i];
    return sum;
}

/* Marks every state from which a path leads to a marked one. */
static fmss_status mark_upstream(const leaky_chain *q, bool *marked, arena *scratch,
                                 fmss_error *error)
{
    uint32_t *waiting = NULL;
    size_t count = 0;
    ALLOCATE(waiting, q->state_count, scratch, error);
    for (uint32_t i = 0; i < q->state_count; i++)
        if (marked[i])
            waiting[count++] = i;
    while (count > 0) {
        const size_t state = waiting[--count];
        for (size_t e = q->first[state]; e < q->first[state + 1]; e++)
            if (q->rates[e] > 0 && !marked[q->from[e]]) {
                marked[q->from[e]] = true;
                waiting[count++] = q->from[e];
            }
    }
    return FMSS_OK;
}

fmss_status leaky_traps(const leaky_chain *q, arena *memory, bool **out, fmss_error *error)
{
    bool *marked = NULL;
    ALLOCATE(marked, q->state_count, memory, error);
    for (size_t i = 0; i < q->state_count; i++)
        marked[i] = q->leaks[i] > 0;
    TRY(mark_upstream(q, marked, memory, error));
    for (size_t i = 0; i < q->state_count; i++)
        marked[i] = !marked[i];
    *out = marked;
    return FMSS_OK;
}

fmss_status leaky_reaches(const leaky_chain *q, const double *start, const bool *traps,
                          arena *scratch, bool *reaches, fmss_error *error)
{
    bool *marked = arena_copy(scratch, traps, q->state_count, sizeof *traps);
    if (marked == NULL)
        return OUT_OF_MEMORY(error);
    TRY(mark_upstream(q, marked, scratch, error));
    *reaches = false;
    for (size_t i = 0; i < q->state_count; i++)
        *reaches = *reaches || (marked[i] && start[i] > 0);
    return FMSS_OK;
}
