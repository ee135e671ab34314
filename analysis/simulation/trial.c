#include "analysis/simulation/trial.h"

#include <inttypes.h>

#include "analysis/simulation/history.h"
#include "analysis/simulation/shares.h"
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

static const double MANY_WINDOWS = 1 << 20;

enum {
    WORK_OF_A_SHARE = 12,
    FIXED_LEVELS = 8
};

typedef struct trial_job {
    const history_trial *t;
    history_terms terms;
    known_markings known;
    keyed *stops; /* The ends of the windows: 2 w for the first of window w, and 2 w + 1. */
    size_t stop_count;
    size_t width; /* Of a window's sums: those of its bins, and that of the demand. */
    const batch_means *out;
    batch_means demands;
    share_record shares;
    uint64_t first, count; /* The histories that are now run, from the trial's first on. */
} trial_job;

/* ---- One history ----------------------------------------------------------------------------- */

static fmss_status observe_instant(const history_trial *t, history *h, double *sums)
{
    double value = h->earns.value;
    if (t->what == OBSERVE_FAILURES)
        TRY(history_failure_rate(h, &value));
    sums[h->earns.bin] += t->what == OBSERVE_LIFE ? h->marking.now : value;
    if (t->is_ratio)
        sums[1] += h->earns.demand;
    return FMSS_OK;
}

/* Where one history has the times of the windows. */
typedef struct time_map {
    double stretch, period, shift;
} time_map;

static double mapped(time_map by, double time)
{
    time *= by.stretch;
    return by.shift + (by.period > 0 ? by.period * round(time / by.period) : time);
}

/* Times that vary little keep all histories in step. Windows that were the same for all would then
 * cut every last cycle at one phase, which is a bias that no error shows. The window of a quantile
 * keeps its length, and has the phase in the calendar of any of those that follow on from time 0.
 */
static time_map map_of(const trial_job *job, uint64_t number)
{
    const history_trial *t = job->t;
    if (!t->is_steady)
        return (time_map){1, 0, 0};
    stream numbers = stream_of(job->terms.seed, number, SOURCE_OF_STRETCHES);
    const double share = t->program->lanes.count > 0 ? stream_uniform(&numbers) : 0.5;
    if (t->quantiles.count == 0)
        return (time_map){1 + MOST_STRETCH * (share - 0.5), t->period, 0};
    const double later = mapped((time_map){MOST_STRETCH * share, t->period, 0}, t->windows->low);
    const double window = t->s->query->window;
    const double phases = lesser(round(common_period(t->period, window) / window), MANY_WINDOWS);
    const double start = window * floor(phases * stream_uniform(&numbers));
    return (time_map){1, 0, later + (t->period > 0 ? fmod(start, t->period) : 0)};
}

static fmss_status observe(const trial_job *job, history *h, uint64_t number, double *sums)
{
    const history_trial *t = job->t;
    const time_map by = map_of(job, number);
    TRY(history_start(h, number));
    for (const keyed *stop = job->stops; stop < job->stops + job->stop_count; stop++) {
        const interval window = t->windows[stop->position / 2];
        double *own = sums + stop->position / 2 * job->width;
        const double length =
            (stop->position % 2 == 1 ? 1 : -1) * (mapped(by, window.high) - mapped(by, window.low));
        TRY(history_advance(h, mapped(by, stop->key)));
        h->marking.values.work++;
        if (window.low == window.high) {
            TRY(observe_instant(t, h, own));
        } else if (t->what == OBSERVE_FAILURES) {
            *own += (double)h->failure_count / length;
        } else {
            for (size_t bin = 0; bin + 1 < job->width; bin++)
                own[bin] += h->earned[bin] / length;
            own[job->width - 1] += h->demanded / length;
        }
    }
    h->marking.values.work += t->quantiles.count > 0 ? WORK_OF_A_SHARE * t->window_count : 0;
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
    return mend_point(t->system, t->box, scratch, point, t->s->error);
}

static fmss_status move_to_level(const history_trial *t, double alpha, arena *memory,
                                 const interval **box, const double **moved, fmss_error *error)
{
    const box_table one = {t->system, .levels = {&alpha, 1, 1}};
    box_cut cut;
    double *point = NULL;
    TRY(boxes_cut(&one, 0, 0, memory, &cut, error));
    ALLOCATE(point, one.system->unknowns.count, memory, error);
    for (size_t u = 0; u < one.system->unknowns.count; u++) {
        const double width = t->box[u].high - t->box[u].low;
        const double share = width > 0 ? (t->point[u] - t->box[u].low) / width : 0;
        point[u] =
            interval_clamp(cut.box[u], cut.box[u].low * (1 - share) + cut.box[u].high * share);
    }
    *box = cut.box;
    *moved = point;
    return mend_point(one.system, cut.box, memory, point, error);
}

/* A threshold is reached in each bin above its own place. */
static void note_means(const trial_job *job, const double *sums, double count, size_t batch)
{
    const net_reward *earned = &job->t->program->earned;
    for (size_t window = 0; window < job->t->window_count; window++, sums += job->width) {
        double *means = batch_mean(job->out, batch, window * trial_width(job->t));
        double reached = 0;
        if (earned->threshold_count == 0)
            *means = *sums / count;
        for (size_t k = earned->threshold_count; k > 0; k--)
            means[earned->thresholds[k - 1].position] = (reached += sums[k]) / count;
        if (job->t->is_ratio)
            *batch_mean(&job->demands, batch, window) = sums[1] / count;
    }
}

/* Takes one history out of the sums. Where nothing is demanded, nothing is lost. */
static void note_shares(const trial_job *job, uint64_t number, double *sums)
{
    for (size_t window = 0; window < job->t->window_count; window++, sums += job->width) {
        shares_note(&job->shares, window, number, sums[1] > 0 ? sums[0] / sums[1] : 1);
        sums[0] = sums[1] = 0;
    }
}

static fmss_status run_batch(workspace *w, void *context, size_t batch)
{
    const trial_job *job = context;
    const history_trial *t = job->t;
    const batch_means split = {job->count, job->out->batch_count, 0, NULL};
    const uint64_t first = job->first + batch_first(&split, batch);
    const uint64_t count = job->first + batch_first(&split, batch + 1) - first;
    stream numbers = stream_of(job->terms.seed, t->first + first, SOURCE_OF_LEVELS);
    const double level = (double)first + (double)count * stream_uniform(&numbers);
    history_terms terms = job->terms;
    history h;
    double *sums = NULL;
    if (t->over_levels)
        TRY(move_to_level(t, level / (double)t->count, &w->task, &terms.box, &terms.point,
                          w->error));
    ALLOCATE(sums, t->window_count * job->width, &w->task, w->error);
    TRY(history_open(&terms, w, &w->task, &h));
    for (uint64_t i = first; i < first + count; i++) {
        TRY(observe(job, &h, t->first + i, sums));
        if (t->quantiles.count > 0)
            note_shares(job, i, sums);
    }
    if (t->quantiles.count == 0)
        note_means(job, sums, (double)count, batch);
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
                       .width = t->program->earned.threshold_count + 2};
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
    ALLOCATE(sums, t->window_count * job->width, &w->task, w->error);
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
    const double fewest = t->quantiles.count > 0
                              ? shares_needed(t->quantiles)
                              : interval_clamp(FEWEST_HISTORIES, WORK_OF_THE_FEWEST / cost);
    if (t->count == 0)
        t->count =
            (uint64_t)greater(fewest, t->budget * lesser(USUAL_WORK / cost, USUAL_HISTORIES));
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

static fmss_status run_histories(trial_job *job, uint64_t first, uint64_t end)
{
    const history_trial *t = job->t;
    job->first = first;
    job->count = end - first;
    return team_run(&t->s->threads, job->out->batch_count,
                    t->share * (double)job->count / (double)t->count, run_batch, job);
}

static fmss_status sort_window(workspace *w, void *context, size_t window)
{
    const trial_job *job = context;
    return shares_sort(&job->shares, window, &w->task, w->error);
}

static fmss_status read_window(workspace *w, void *context, size_t window)
{
    const trial_job *job = context;
    (void)w;
    shares_read(&job->shares, window, job->t->quantiles, job->out);
    return FMSS_OK;
}

static fmss_status find_quantiles(trial_job *job, arena *scratch)
{
    const history_trial *t = job->t;
    TRY(shares_open(t->count, t->window_count, t->quantiles, scratch, &job->shares, t->s->error));
    TRY(run_histories(job, 0, job->shares.kept_count));
    TRY(team_run(&t->s->threads, t->window_count, 0, sort_window, job));
    if (job->shares.kept_count < t->count)
        TRY(run_histories(job, job->shares.kept_count, t->count));
    return team_run(&t->s->threads, t->window_count, 0, read_window, job);
}

static fmss_status find_ratios(trial_job *job, arena *scratch)
{
    const history_trial *t = job->t;
    TRY(batches_open(t->count, t->window_count, scratch, &job->demands, t->s->error));
    TRY(run_histories(job, 0, t->count));
    if (batches_divide(job->out, &job->demands))
        return FMSS_OK;
    return REFUSE(
        t->s->error, t->program->system->where,
        "production is a share of the demand, and in some window no history had one above "
        "0; ask for other times");
}

static fmss_status run_job(history_trial *t, arena *scratch, arena *memory, batch_means *out)
{
    trial_job job;
    TRY(prepare(t, scratch, &job));
    TRY(batches_open(t->count, t->window_count * trial_width(t), memory, out, t->s->error));
    job.out = out;
    return t->quantiles.count > 0 ? find_quantiles(&job, scratch)
           : t->is_ratio          ? find_ratios(&job, scratch)
                                  : run_histories(&job, 0, t->count);
}

/* A quantile or a ratio of histories from many levels is not the mean of those of each. */
static fmss_status run_levels(history_trial *t, arena *scratch, arena *memory, batch_means *out)
{
    history_trial one = *t;
    one.over_levels = false;
    one.budget /= 2;
    one.repeats *= FIXED_LEVELS;
    one.share /= FIXED_LEVELS;
    for (size_t k = 0; k < FIXED_LEVELS; k++) {
        batch_means found;
        arena_reset(scratch);
        TRY(move_to_level(t, ((double)k + 0.5) / FIXED_LEVELS, scratch, &one.box, &one.point,
                          t->s->error));
        TRY(trial_run(&one, scratch, &found));
        if (k == 0)
            TRY(batches_open(t->count = one.count, found.reading_count, memory, out, t->s->error));
        batches_add(out, 1.0 / FIXED_LEVELS, &found);
    }
    return FMSS_OK;
}

static fmss_status run_pair(history_trial *t, arena *scratch, arena *memory, batch_means *out)
{
    history_trial one = *t;
    batch_means found;
    one.base = NULL;
    one.repeats *= 2;
    one.share /= 2;
    TRY(trial_run(&one, memory, out));
    t->count = one.count;
    one.program = t->base;
    TRY(trial_run(&one, scratch, &found));
    batches_add(out, t->base_weight, &found);
    return FMSS_OK;
}

fmss_status trial_run(history_trial *t, arena *memory, batch_means *out)
{
    arena scratch = {0};
    const fmss_status status =
        (t->base != NULL                 ? run_pair
         : t->over_levels && t->is_ratio ? run_levels
                                         : run_job)(t, &scratch, memory, out);
    arena_free(&scratch);
    return status;
}
