#include "markov/space_rates.h"

#include <string.h>

fmss_status space_generator(const joint_space *space, arena *memory, generator *out,
                            fmss_error *error)
{
    const size_t n = space->state_count;
    *out =
        (generator){n, space->first_into[n], space->transitions, space->first_into,
                    .rates = arena_take(memory, space->first_into[n] + 2 * n, sizeof *out->rates)};
    if (out->rates == NULL)
        return OUT_OF_MEMORY(error);
    out->killing = out->rates + out->transition_count;
    out->exits = out->killing + n;
    ALLOCATE(out->initial, n, memory, error);
    return FMSS_OK;
}

void space_set_rates(const joint_space *space, const double *rates, generator *q)
{
    memset(q->killing, 0, q->state_count * sizeof *q->killing);
    for (size_t i = 0; i < space->fatal_count; i++) {
        const fatal_move fatal = space->fatal[i];
        q->killing[fatal.state] += fatal.how.units * rates[fatal.how.move];
    }
    memcpy(q->exits, q->killing, q->state_count * sizeof *q->exits);
    for (size_t k = 0; k < q->transition_count; k++)
        q->exits[q->transitions[k].from] += q->rates[k] =
            space->moves[k].units * rates[space->moves[k].move];
    double fastest = 0;
    for (size_t s = 0; s < q->state_count; s++)
        fastest = greater(fastest, q->exits[s]);
    q->fastest = fastest;
}
