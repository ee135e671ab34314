#include "analysis/simulation/trial.h"

#include <inttypes.h>

#include "analysis/simulation/history.h"
#include "base/number.h"
#include "model/unit_sum.h"

/* In the steps of history_work. All grow with the query's effort. */
static const double USUAL_WORK = 1.5e7;
static const double WORK_OF_THE_FEWEST = 1e8;
static const double MOST_WORK_OF_A_HISTORY = 3e8;
static const double MOST_WORK = 3e10;
static const double MOST_WORK_ASKED_FOR = 2e11; /* By a number of samples. */

static const interval FEWEST_HISTORIES = {25, 100};
static const double USUAL_HISTORIES = 1e6; /* Where they cost next to nothing. */
static const double SHARE_OF_A_PILOT = 1.0 / 32;
static const uint64_t FIRST_OF_A_PILOT = UINT64_C(1) << 62;
static const uint32_t SOURCE_OF_LEVELS = UINT32_MAX;
static const uint32_t SOURCE_OF_STRETCHES = UINT32_MAX - 1;
static const double MOST_STRETCH = 0.25;

typedef struct trial_job {
    const history_trial *t;
    history_terms terms;
    known_markings known;
    keyed *stops; /* The ends of the windows: 2 w for the first of window w, and 2 w + 1. */
    size_t stop_count, bin_count;
    batch_means *out;
} trial_job;

/* ---- One history ----------------------------------------------------------------------------- */

static fmss_status observe_instant(const history_trial *t, history *h, double *sums)
{
    double value = h->earns.value;
    if (t->what == OBSERVE_FAILURES)
        TRY(history_failure_rate(h, &value));
    sums[h->earns.bin] += t->what == OBSERVE_LIFE ? h->marking.now : value;
    return FMSS_OK;
}

/* Times that vary little keep all histories in step. Windows that were the same for all would then
 * cut every last cycle at one phase, which is a bias that no error shows. */
static double stretch_of(const trial_job *job, uint64_t number)
{
    const net_program *p = job->t->program;
    if (!job->t->is_steady || p->lanes.count == 0)
        return 1;
    stream numbers = stream_of(job->terms.seed, number, SOURCE_OF_STRETCHES);
    return 1 + MOST_STRETCH * (stream_uniform(&numbers) - 0.5);
}

/* `sums` has the bins of each window. */
static fmss_status observe(const trial_job *job, history *h, uint64_t number, double *sums)
{
    const history_trial *t = job->t;
    const double stretch = stretch_of(job, number);
    TRY(history_start(h, number));
    for (const keyed *stop = job->stops; stop < job->stops + job->stop_count; stop++) {
        const interval window = t->windows[stop->position / 2];
        double *own = sums + stop->position / 2 * job->bin_count;
        const double length =
            (stop->position % 2 == 1 ? stretch : -stretch) * (window.high - window.low);
        TRY(history_advance(h, stretch * stop->key));
        h->marking.values.work++;
        if (window.low == window.high)
            TRY(observe_instant(t, h, own));
        else if (t->what == OBSERVE_FAILURES)
            *own += (double)h->failure_count / length;
        else
            for (size_t bin = 0; bin < job->bin_count; bin++)
                own[bin] += h->earned[bin] / length;
    }
    return FMSS_OK;
}

/* ---- One batch ------------------------------------------------------------------------------- */

static fmss_status mend_point(const compiled_system *system, const interval *box, arena *scratch,
                              double *point, fmss_error *error)
{
    const system_part *missed = NULL;
    return unit_sums_meet(system, box, scratch, point, &missed, error);
}

fmss_status trial_mend_point(const history_trial *t, arena *scratch, double *point)
{
    return mend_point(t->program->system, t->box, scratch, point, t->s->error);
}

static fmss_status move_to_level(const history_trial *t, double alpha, workspace *w,
                                 history_terms *terms)
{
    const box_table one = {t->program->system, .levels = {&alpha, 1, 1}};
    box_cut cut;
    double *point = NULL;
    TRY(boxes_cut(&one, 0, 0, &w->task, &cut, w->error));
    ALLOCATE(point, one.system->unknowns.count, &w->task, w->error);
    for (size_t u = 0; u < one.system->unknowns.count; u++) {
        const double width = t->box[u].high - t->box[u].low;
        const double share = width > 0 ? (t->point[u] - t->box[u].low) / width : 0;
        point[u] =
            interval_clamp(cut.box[u], cut.box[u].low * (1 - share) + cut.box[u].high * share);
    }
    terms->box = cut.box;
    terms->point = point;
    return mend_point(one.system, cut.box, &w->task, point, w->error);
}

/* A threshold is reached in each bin above its own place. */
static void note_means(const trial_job *job, const double *sums, double count, double *means)
{
    const net_reward *earned = &job->t->program->earned;
    for (size_t window = 0; window < job->t->window_count; window++) {
        double reached = 0;
        if (earned->threshold_count == 0)
            *means = *sums / count;
        for (size_t k = earned->threshold_count; k > 0; k--)
            means[earned->thresholds[k - 1].position] = (reached += sums[k]) / count;
        sums += job->bin_count;
        means += trial_width(job->t);
    }
}

static fmss_status run_batch(workspace *w, void *context, size_t batch)
{
    const trial_job *job = context;
    const history_trial *t = job->t;
    const uint64_t first = batch_first(job->out, batch);
    const uint64_t count = batch_first(job->out, batch + 1) - first;
    stream numbers = stream_of(job->terms.seed, t->first + first, SOURCE_OF_LEVELS);
    const double level = (double)first + (double)count * stream_uniform(&numbers);
    history_terms terms = job->terms;
    history h;
    double *sums = NULL;
    if (t->over_levels)
        TRY(move_to_level(t, level / (double)t->count, w, &terms));
    ALLOCATE(sums, t->window_count * job->bin_count, &w->task, w->error);
    TRY(history_open(&terms, w, &w->task, &h));
    for (uint64_t i = 0; i < count; i++)
        TRY(observe(job, &h, t->first + first + i, sums));
    note_means(job, sums, (double)count, job->out->means + batch * job->out->reading_count);
    return FMSS_OK;
}

/* ---- The whole ------------------------------------------------------------------------------- */

static const char *why_too_long(const history_trial *t)
{
    if (t->what >= OBSERVE_SURVIVAL && t->windows[0].high == FMSS_STEADY)
        return "a history met no failure within the work that simulation allows it, so failures "
               "are too rare for this method; ask for reliability at a --time, or raise --effort";
    if (t->is_steady)
        return "a history cannot reach the steady state within the work that simulation allows "
               "it, as the slowest moves are too slow beside the fastest, or a time has a very "
               "long tail; give a --time, or raise --effort";
    return "a history up to that time has more events than simulation allows it; give an earlier "
           "--time or steady, or raise --effort";
}

static fmss_status open_job(const history_trial *t, arena *memory, trial_job *job)
{
    const fmss_query *query = t->s->query;
    *job = (trial_job){.t = t,
                       .terms = {t->program, t->point, t->box, query->seed, &job->known,
                                 .ends_at_failure = t->what >= OBSERVE_SURVIVAL,
                                 .most_work = MOST_WORK_OF_A_HISTORY * greater(query->effort, 1),
                                 .too_long = why_too_long(t)},
                       .known.memory = memory,
                       .bin_count = t->program->earned.threshold_count + 1};
    ALLOCATE(job->stops, 2 * t->window_count, memory, t->s->error);
    for (size_t w = 0; w < t->window_count; w++) {
        const interval window = t->windows[w];
        if (window.low > 0 && window.low < window.high)
            job->stops[job->stop_count++] = (keyed){window.low, 2 * w};
        job->stops[job->stop_count++] = (keyed){window.high, 2 * w + 1};
    }
    return sort_keyed(job->stop_count, &job->stops, memory, t->s->error);
}

/* Gives the work of a history. The first half of the pilot does not count, as it knows least. */
static fmss_status run_pilot(trial_job *job, double *cost)
{
    const history_trial *t = job->t;
    workspace *w = team_own(&t->s->threads);
    const double most_count =
        SHARE_OF_A_PILOT * (t->count > 0 ? (double)t->count : USUAL_HISTORIES);
    const double most_work = USUAL_WORK * (t->count > 0 ? 2 : lesser(t->budget / 6, 2));
    history_terms terms = job->terms;
    history h;
    double *sums = NULL;
    uint64_t count = 0;
    terms.learning = known_markings_suit(t->program) && !t->over_levels ? &job->known : NULL;
    ALLOCATE(sums, t->window_count * job->bin_count, &w->task, w->error);
    TRY(history_open(&terms, w, &w->task, &h));
    for (int half = 1; half <= 2; half++) {
        const uint64_t first = count;
        const uint64_t before = history_work(&h);
        while (count == 0 || (2 * (double)count < half * most_count &&
                              2 * (double)history_work(&h) < half * most_work))
            TRY(observe(job, &h, FIRST_OF_A_PILOT + count++, sums));
        if (count > first)
            *cost = (double)(history_work(&h) - before) / (double)(count - first);
    }
    known_link(&job->known, t->program);
    return FMSS_OK;
}

static fmss_status prepare(history_trial *t, arena *memory, trial_job *job)
{
    const fmss_query *query = t->s->query;
    const double most =
        (query->has_samples ? MOST_WORK_ASKED_FOR : MOST_WORK) * greater(query->effort, 1);
    double cost = 1;
    TRY(open_job(t, memory, job));
    TRY(run_pilot(job, &cost));
    if (t->count == 0)
        t->count = (uint64_t)greater(interval_clamp(FEWEST_HISTORIES, WORK_OF_THE_FEWEST / cost),
                                     t->budget * lesser(USUAL_WORK / cost, USUAL_HISTORIES));
    const double work = cost * (double)t->count * t->repeats;
    if (work <= most)
        return FMSS_OK;
    return REFUSE(t->s->error, t->program->system->where,
                  "%" PRIu64 " histories for each bound would take %s times the work that "
                  "simulation allows; ask for fewer --samples, fewer levels or an earlier --time, "
                  "or raise --effort",
                  t->count, number_with_digits(work / most, 3).text);
}

fmss_status trial_size(history_trial *t)
{
    arena scratch = {0};
    trial_job job;
    const fmss_status status = prepare(t, &scratch, &job);
    arena_free(&scratch);
    return status;
}

static fmss_status run_job(history_trial *t, arena *scratch, arena *memory, batch_means *out)
{
    trial_job job;
    TRY(prepare(t, scratch, &job));
    TRY(batches_open(t->count, t->window_count * trial_width(t), memory, out, t->s->error));
    job.out = out;
    return team_run(&t->s->threads, out->batch_count, t->share, run_batch, &job);
}

fmss_status trial_run(history_trial *t, arena *memory, batch_means *out)
{
    arena scratch = {0};
    const fmss_status status = run_job(t, &scratch, memory, out);
    arena_free(&scratch);
    return status;
}
