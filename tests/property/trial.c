#include "tests/property/trial.h"

#include <inttypes.h>

#include "tests/property/system_states.h"
#include "tests/support/seeds.h"

/* A failed assertion leaves the test by a long jump, so the trial must outlive its stack. */
static trial current;
static bool unfinished;

void try_models(toy_kind kind, size_t count, void (*property)(const trial *tried))
{
    static const double times[] = {0.3, 2, 0, 1, 15, 4, 0.7};
    const seed_range seeds = seeds_for(count);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        current = (trial){.seed = seed, .times = {times[seed % COUNT_OF(times)], FMSS_STEADY}};
        unfinished = true;
        toy_generate(seed, kind, &current.model);
        toy_write(&current.model, current.text);
        if (kind != SIMPLE_MODEL || !find_system_states(&current.model).order_is_open)
            property(&current);
        unfinished = false;
    }
}

fmss_results *solve_trial(const trial *tried, question asked)
{
    asked.times = (number_list){COUNT_OF(tried->times), tried->times};
    /* These solves are so short that threads would only wait for each other on a busy machine. */
    asked.threads = 1;
    return solve_text(tried->text, asked);
}

int print_unfinished_trial(void **state)
{
    (void)state;
    /* cmocka's own printing cuts a long text short. */
    if (unfinished)
        (void)fprintf(stderr, "FMSS_TEST_SEED=%" PRIu64 " gives this model:\n%s", current.seed,
                      current.text);
    unfinished = false;
    return 0;
}
