#include "analysis/arithmetic.h"

#include "analysis/share.h"
#include "analysis/state_bounds.h"
#include "analysis/state_measures.h"
#include "analysis/unnormalized.h"

typedef struct end_arithmetic {
    study *s;
    const grid *bounds; /* On the probabilities of the component states. */
    cell *ends;         /* For each of those, at one time and level. */
    unnormalized_pass sums;
} end_arithmetic;

/* Fuzzy probabilities count as they are written, and not as the unit sum narrows them. */
static fmss_status written_cut(study *s, const system_part *part, size_t state, double alpha,
                               cell *out)
{
    tape one = part->process.law;
    one.outputs += state;
    one.output_count = 1;
    arena *scratch = &team_own(&s->threads)->scratch;
    const profile shape = {one, s->system.numbers, false};
    bool searched = false;
    TRY(profile_cut(&shape, alpha, scratch, &out->range, &searched, s->error));
    out->caveats = searched ? SEARCHED : PROVED;
    return FMSS_OK;
}

static fmss_status read_ends(end_arithmetic *a, size_t time, double alpha)
{
    const compiled_system *system = &a->s->system;
    const size_t level = study_level(a->s, alpha);
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        for (size_t state = 0; state < part->process.state_count; state++) {
            const size_t index = a->sums.first_state[c] + state;
            a->ends[index] = *grid_at(a->bounds, index, time, level);
            if (part->unit_sum && !part->has_rates)
                TRY(written_cut(a->s, part, state, alpha, &a->ends[index]));
        }
    }
    return FMSS_OK;
}

static void run_circuit(end_arithmetic *a, side end)
{
    for (size_t i = 0; i < a->bounds->subject_count; i++)
        a->sums.values[i] = interval_end(a->ends[i].range, end);
    unnormalized_run(&a->sums);
}

/* The probability of each set, from the ends last read. */
static void set_probabilities(end_arithmetic *a, const partition *sets, cell *out)
{
    caveat caveats = a->s->states->caveats;
    for (size_t i = 0; i < a->bounds->subject_count; i++)
        caveats = caveat_join(caveats, a->ends[i].caveats);
    run_circuit(a, LOWER);
    for (size_t i = 0; i < sets->count; i++)
        out[i] = (cell){.range.low = unnormalized_value(&a->sums, &sets->probabilities[i]),
                        .caveats = caveats};
    run_circuit(a, UPPER);
    for (size_t i = 0; i < sets->count; i++)
        out[i].range.high = unnormalized_value(&a->sums, &sets->probabilities[i]);
}

/* Adds `weight` times a cell of level `alpha`, which is 0 or 1, to the straight lines. */
static void add_to_lines(const study *s, cell from, double alpha, double weight, const grid *table,
                         size_t subject, size_t time)
{
    for (size_t level = 0; level < table->level_count; level++) {
        cell *out = grid_at(table, subject, time, level);
        const double part =
            weight * (alpha == 1 ? s->cuts.levels.items[level] : 1 - s->cuts.levels.items[level]);
        if (part == 0)
            continue;
        out->range = interval_add(out->range, interval_multiply(interval_point(part), from.range));
        out->caveats = caveat_join(out->caveats, from.caveats);
    }
}

static fmss_status begin(end_arithmetic *a, bool lists_parts)
{
    study *s = a->s;
    TRY(part_states_bound(s, lists_parts, &a->bounds));
    ALLOCATE(a->ends, a->bounds->subject_count, s->memory, s->error);
    return unnormalized_open(&s->system, s->states->polynomial, s->memory, &a->sums, s->error);
}

/* With `shares`, the sets' probabilities are weighed into the one subject of `system`. Without,
 * each has its own, and those of the component states go in `parts`. */
static fmss_status fill(end_arithmetic *a, const partition *sets, const share *shares,
                        measure_id quantity, const grid *system, const grid *parts)
{
    study *s = a->s;
    const size_t base = study_level(s, 0);
    cell *probabilities = NULL;
    ALLOCATE(probabilities, sets->count, s->memory, s->error);
    for (size_t step = 0; step < 2 * system->time_count; step++) {
        const size_t time = step / 2;
        const double alpha = (double)(step % 2);
        TRY(monitor_poll(s->threads.watch, s->error));
        TRY(read_ends(a, time, alpha));
        set_probabilities(a, sets, probabilities);
        for (size_t i = 0; i < sets->count && shares != NULL; i++) {
            const share *one = &shares[i * s->cuts.levels.count + base];
            probabilities[i].caveats = caveat_join(probabilities[i].caveats, one->caveats);
            add_to_lines(s, probabilities[i], alpha, one->by_area.parts[quantity], system, 0, time);
        }
        for (size_t i = 0; i < sets->count && shares == NULL; i++)
            add_to_lines(s, probabilities[i], alpha, 1, system, i, time);
        for (size_t i = 0; parts != NULL && i < parts->subject_count; i++)
            add_to_lines(s, a->ends[i], alpha, 1, parts, i, time);
    }
    if (grid_passes_one(system))
        return warn(s->notes, s->error, NOWHERE,
                    "a bound by arithmetic passes 1, since that method does not hold "
                    "probabilities to a sum of one");
    return FMSS_OK;
}

fmss_status arithmetic_answer(study *s, assignment wanted, answer *out)
{
    const measure_id quantity = wanted.quantity;
    end_arithmetic a = {.s = s};
    const size_t level_count = s->query->levels.count;
    grid system;
    TRY(begin(&a, quantity == STATE_PROBABILITY));
    if (quantity == STATE_PROBABILITY) {
        grid parts;
        TRY(study_grid(s, s->states->states.count, level_count, &system));
        TRY(study_grid(s, a.bounds->subject_count, level_count, &parts));
        TRY(fill(&a, &s->states->states, NULL, quantity, &system, &parts));
        return answer_for_states(s, &system, &parts, out);
    }
    const share *shares = NULL;
    TRY(shares_find(s, &shares));
    TRY(study_grid(s, 1, level_count, &system));
    TRY(fill(&a, &s->states->cases, shares, quantity, &system, NULL));
    return answer_for_system(s, &system, out);
}
