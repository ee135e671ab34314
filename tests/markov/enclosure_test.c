/* No point of a box lies outside an enclosure. */
#include "tests/markov/specimen.h"

/* Returns the widest of the states' intervals. The box has rates within a tenth of the point. */
static double check_enclosure(uint64_t *seed, specimen *s, double time)
{
    interval outputs[SPECIMEN_INPUTS];
    interval enclosed[SPECIMEN_STATES];
    double widest = 0;
    for (size_t k = 0; k < s->process.law.output_count; k++) {
        const double spread = k < s->process.transition_count ? 0.1 : 0;
        outputs[k] = (interval){(1 - spread) * s->point[k], (1 + spread) * s->point[k]};
        s->point[k] = interval_end(outputs[k], random_below(seed, 2) == 0 ? LOWER : UPPER);
    }
    process_enclose((process_box){&s->process, time, outputs}, enclosed);
    const numbers p = specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, time);
    for (size_t i = 0; i < s->process.state_count; i++) {
        assert_true(enclosed[i].low <= p.at[i] + 1e-14 && p.at[i] <= enclosed[i].high + 1e-14);
        widest = fmax(widest, enclosed[i].high - enclosed[i].low);
    }
    specimen_free(s);
    return widest;
}

TEST(random_chains_stay_inside)
{
    const double times[] = {0, 0.4, 30, FMSS_STEADY};
    uint64_t seed = 8;
    for (size_t trial = 0; trial < 200; trial++)
        (void)check_enclosure(&seed, specimen_random(&seed, 2 + trial % 3, 0.1, 3),
                              times[trial % COUNT_OF(times)]);
}

TEST(two_states_and_the_limit_of_birth_and_death_are_tight)
{
    uint64_t seed = 9;
    assert_true(check_enclosure(&seed, specimen_birth_death(2, 1, 9), 0.3) < 0.05);
    assert_true(check_enclosure(&seed, specimen_birth_death(30, 1, 9), FMSS_STEADY) < 0.05);
}

TEST(maintenance_moves_a_process_that_has_no_transitions)
{
    uint64_t seed = 10;
    specimen *s = specimen_new(2);
    const maintenance_task task = {1, 1, .move_count = 1,
                                   .moves = &(maintenance_move){0, 1, 0.5, 0}};
    s->process.calendar = (calendar){.task_count = 1, .tasks = &task};
    specimen_finish(s, 0);
    assert_true(check_enclosure(&seed, s, 1.5) >= 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_chains_stay_inside),
        cmocka_unit_test(two_states_and_the_limit_of_birth_and_death_are_tight),
        cmocka_unit_test(maintenance_moves_a_process_that_has_no_transitions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
