#include "markov/joint_solve.h"

#include <string.h>

#include "markov/space_rates.h"
#include "markov/sparse/jumper.h"
#include "markov/sparse/legs.h"
#include "markov/sparse/long_run.h"

/* Only a search neglects anything, and its gradients can do with five digits. */
static const double ROUGHER = 1e4;

/* Of the difference that stands in for a maintained chain's gradient, as a share of the input. */
static const double STEP = 1e-5;

/* A key has these, then the point, and for a gradient then the weights. */
enum {
    KEY_TIME,
    KEY_NEGLIGIBLE,
    KEY_POINT
};

static const tape *law_of(const joint_question *asked)
{
    return &asked->chain->space.groups.items->chain->law;
}

static double time_of(const joint_question *asked)
{
    return asked->solver->times[asked->when];
}

static double negligible_of(const joint_question *asked)
{
    return time_of(asked) == FMSS_STEADY && asked->chain->space.state_count < FEWEST_TO_PRUNE
               ? 0
               : asked->solver->negligible;
}

static fmss_status make_key(const joint_question *asked, const double *weights, number_span *key)
{
    const size_t inputs = law_of(asked)->input_count;
    key->count = KEY_POINT + inputs + (weights == NULL ? 0 : asked->chain->class_count);
    ALLOCATE(key->items, key->count, &asked->solver->scratch, asked->error);
    key->items[KEY_TIME] = time_of(asked);
    key->items[KEY_NEGLIGIBLE] = negligible_of(asked);
    for (size_t i = 0; KEY_POINT + i < key->count; i++)
        key->items[KEY_POINT + i] =
            i < inputs || weights == NULL ? asked->point[i] : weights[i - inputs];
    return FMSS_OK;
}

/* `outputs` may be NULL; else it gets those of the law. */
static fmss_status read_space(const joint_question *asked, generator *q, const double **outputs)
{
    process_solver *solver = asked->solver;
    const joint_space *space = &asked->chain->space;
    const process *carrier = space->groups.items->chain;
    generator law;
    TRY(generator_at(carrier, asked->point, &solver->scratch, &law, asked->error));
    TRY(space_generator(space, &solver->scratch, q, asked->error));
    if (outputs != NULL)
        *outputs = law.rates;
    q->law_scratch = law.law_scratch;
    q->watch = solver->watch;
    q->threads = solver->threads;
    space_set_rates(space, law.rates, q);
    memcpy(q->initial, law.initial, space->slot_count * sizeof *q->initial);
    if (isinf(q->fastest))
        return REFUSE(asked->error, NOWHERE,
                      "the rates of %s are too large to add; use a shorter unit of time",
                      carrier->name);
    return FMSS_OK;
}

static transient_request request_for(const joint_question *asked, generator *q, size_t count,
                                     const double *times)
{
    return (transient_request){
        q, negligible_of(asked), count, times, asked->chain->class_count, asked->chain->classes, 0};
}

/* ---- Probabilities --------------------------------------------------------------------------- */

/* In these, a row has each class's probability, and then what was neglected. */

static fmss_status find_limit(const joint_question *asked, generator *q, number_span key,
                              number_span row)
{
    arena *scratch = &asked->solver->scratch;
    double *states = arena_take(scratch, q->state_count, sizeof *states);
    if (states == NULL)
        return OUT_OF_MEMORY(asked->error);
    TRY(long_run_probabilities(q, &row.items[row.count - 1], scratch, states, asked->error));
    for (size_t s = 0; s < q->state_count; s++)
        row.items[asked->chain->classes[s]] += states[s];
    shared_memo_store(asked->results, key, row);
    return FMSS_OK;
}

static fmss_status find_times(const joint_question *asked, generator *q, double before,
                              number_span key, number_span row)
{
    process_solver *solver = asked->solver;
    const size_t width = row.count - 1;
    transient_result found;
    double *times = NULL;
    ALLOCATE(times, solver->time_count, &solver->scratch, asked->error);
    for (size_t i = 0; i < solver->time_count; i++)
        times[i] = solver->times[i] < before ? solver->times[i] : FMSS_STEADY;
    const transient_request request = request_for(asked, q, solver->time_count, times);
    TRY(transient_follow(&request, &solver->scratch, &found, asked->error));
    for (size_t i = 0; i < solver->time_count; i++) {
        memcpy(row.items, found.rows + i * width, width * sizeof *row.items);
        if ((key.items[KEY_TIME] = times[i]) != FMSS_STEADY)
            shared_memo_store(asked->results, key, row);
    }
    memcpy(row.items, found.rows + asked->when * width, width * sizeof *row.items);
    return FMSS_OK;
}

fmss_status joint_probabilities(const joint_question *asked, double before, double *probabilities)
{
    const size_t width = asked->chain->class_count;
    number_span row = {width + 1, NULL};
    number_span key;
    generator q;
    TRY(make_key(asked, NULL, &key));
    ALLOCATE(row.items, row.count, &asked->solver->scratch, asked->error);
    row.items[width] = negligible_of(asked);
    if (!shared_memo_find(asked->results, key, row)) {
        TRY(read_space(asked, &q, NULL));
        TRY(time_of(asked) == FMSS_STEADY ? find_limit(asked, &q, key, row)
                                          : find_times(asked, &q, before, key, row));
    }
    memcpy(probabilities, row.items, width * sizeof *probabilities);
    asked->solver->has_neglected = asked->solver->has_neglected || row.items[width] > 0;
    return FMSS_OK;
}

/* ---- Gradients ------------------------------------------------------------------------------- */

static bool has_zero(size_t count, const double *numbers)
{
    for (size_t k = 0; k < count; k++)
        if (numbers[k] == 0)
            return true;
    return false;
}

static fmss_status core_slopes(const joint_question *asked, const chain_core *core,
                               double negligible, const double *worths, double *slopes)
{
    arena *scratch = &asked->solver->scratch;
    const generator *q = &core->q;
    double *own = NULL;
    ALLOCATE(own, q->transition_count + 2 * q->state_count, scratch, asked->error);
    double *own_worths = own + q->transition_count + q->state_count;
    for (size_t i = 0; i < q->state_count; i++)
        own_worths[i] = worths[core_state(core, i)];
    TRY(jumps_slopes(q, time_of(asked), negligible, own_worths, scratch, own, asked->error));
    core_add_slopes(core, own, slopes);
    return FMSS_OK;
}

/* A core lacks what a rate or a start of 0 leads to, and so its slope. */
static fmss_status find_slopes(const joint_question *asked, generator *q, const double *weights,
                               double *slopes)
{
    arena *scratch = &asked->solver->scratch;
    const double time = time_of(asked);
    const bool is_cut = has_zero(q->transition_count, q->rates) ||
                        has_zero(asked->chain->space.slot_count, q->initial);
    transient_request request = request_for(asked, q, 1, &time);
    transient_result found = {.at_limit = time == FMSS_STEADY};
    double *worths = NULL;
    ALLOCATE(worths, q->state_count, scratch, asked->error);
    for (size_t s = 0; s < q->state_count; s++)
        worths[s] = weights[asked->chain->classes[s]];
    request.negligible *= is_cut ? 0 : ROUGHER;
    if (!found.at_limit)
        TRY(transient_follow(&request, scratch, &found, asked->error));
    return found.at_limit
               ? long_run_slopes(q, request.negligible, worths, scratch, slopes, asked->error)
               : core_slopes(asked, &found.core, request.negligible, worths, slopes);
}

fmss_status joint_gradient(const joint_question *asked, const double *weights, double *gradient)
{
    const joint_space *space = &asked->chain->space;
    const tape *law = law_of(asked);
    const number_span row = {law->input_count, gradient};
    double *slopes = NULL;
    number_span key;
    generator q;
    TRY(make_key(asked, weights, &key));
    if (row.count == 0 || shared_memo_find(asked->results, key, row))
        return FMSS_OK;
    TRY(read_space(asked, &q, NULL));
    ALLOCATE(slopes, q.transition_count + q.state_count + law->output_count,
             &asked->solver->scratch, asked->error);
    double *by_output = slopes + q.transition_count + q.state_count;
    TRY(find_slopes(asked, &q, weights, slopes));
    for (size_t k = 0; k < q.transition_count; k++)
        by_output[space->moves[k].move] += space->moves[k].units * slopes[k];
    memcpy(by_output + space->move_count, slopes + q.transition_count,
           space->slot_count * sizeof *slopes);
    tape_gradient(law, by_output, q.law_scratch, gradient);
    shared_memo_store(asked->results, key, row);
    return FMSS_OK;
}

/* ---- With maintenance ------------------------------------------------------------------------ */

/* A mean asks for its times in several rounds, which all start from one origin. */
static fmss_status follow_legs(const joint_question *asked, size_t most_periods, double *rows)
{
    process_solver *solver = asked->solver;
    const joint_space *space = &asked->chain->space;
    number_span origin = {space->state_count + 1, NULL};
    number_span key;
    generator q;
    TRY(make_key(asked, NULL, &key));
    key.items[KEY_TIME] = FMSS_STEADY;
    key.items[KEY_NEGLIGIBLE] = 0;
    ALLOCATE(origin.items, origin.count, &solver->scratch, asked->error);
    const bool is_known = shared_memo_find(asked->results, key, origin);
    legs_request request = {space, NULL, request_for(asked, &q, solver->time_count, solver->times),
                            most_periods, origin.items};
    TRY(read_space(asked, &q, &request.outputs));
    TRY(legs_follow(&request, &solver->scratch, rows, asked->error));
    if (!is_known && origin.items[space->state_count] > 0)
        shared_memo_store(asked->results, key, origin);
    return FMSS_OK;
}

/* All times are followed at once, and a mean has too many for the shared memo. */
fmss_status maintained_probabilities(const joint_question *asked, size_t most_periods, double *row)
{
    process_solver *solver = asked->solver;
    const size_t width = asked->chain->class_count;
    const memo_key key = {asked->chain, asked->point, law_of(asked)->input_count, 0};
    const double *rows = memo_find(&solver->results, key);
    if (rows == NULL) {
        double *fresh = NULL;
        ALLOCATE(fresh, solver->time_count * width, &solver->scratch, asked->error);
        TRY(follow_legs(asked, most_periods, fresh));
        memo_store(&solver->results, key, solver->time_count * width, fresh);
        rows = fresh;
    }
    memcpy(row, rows + asked->when * width, width * sizeof *row);
    if (!isnan(*row))
        return FMSS_OK;
    return REFUSE_AS(asked->error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
                     "the joint chain of %s has not settled after %zu periods of its maintenance",
                     asked->chain->space.groups.items->chain->name, most_periods);
}

/* A step that takes a rate or a share out of its range is taken the other way. */
fmss_status maintained_gradient(const joint_question *asked, size_t most_periods,
                                const double *weights, double *gradient)
{
    const size_t width = asked->chain->class_count;
    const size_t count = law_of(asked)->input_count;
    joint_question beside = *asked;
    double *point = NULL;
    ALLOCATE(point, count + 2 * width, &asked->solver->scratch, asked->error);
    double *here = point + count;
    double *there = here + width;
    beside.point = point;
    TRY(maintained_probabilities(asked, most_periods, here));
    size_t likeliest = 0;
    for (size_t c = 0; c < width; c++)
        likeliest = here[c] > here[likeliest] ? c : likeliest;
    for (size_t i = 0; i < count; i++) {
        const double step = STEP * (asked->point[i] != 0 ? fabs(asked->point[i]) : STEP);
        fmss_status status = FMSS_BAD_INPUT;
        memcpy(point, asked->point, count * sizeof *point);
        for (int way = 1; way >= -1 && status == FMSS_BAD_INPUT; way -= 2) {
            point[i] = asked->point[i] + way * step;
            status = maintained_probabilities(&beside, most_periods, there);
        }
        TRY(status);
        gradient[i] = 0;
        for (size_t c = 0; c < width; c++)
            gradient[i] += (weights[c] - weights[likeliest]) * (there[c] - here[c]) /
                           (point[i] - asked->point[i]);
    }
    return FMSS_OK;
}
