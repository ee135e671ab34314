/* The draws are cut into the same chunks for any number of threads, and the chunks' tallies are
 * merged in order. */
#include "analysis/sampling/sampling.h"

#include <inttypes.h>
#include <string.h>

#include "analysis/sampling/held_search.h"
#include "analysis/sampling/probabilistic.h"
#include "base/number.h"

enum {
    BANDS_OF_LEVELS = 4,
    MOST_CHUNKS = 64,
    MOST_TALLIED = 1 << 22 /* Doubles, in all chunks. */
};

typedef struct sampling_job {
    study *s;
    assignment wanted;
    system_reward what;
    grid table;
    experiment trial;
    size_t chunk_count, chunk_size; /* The size of a chunk's tallies. */
    double *tallies;
    estimate *estimates[2];
    size_t estimate_count; /* Of each end. */
    double share_of_a_pass;
    bool unanimous; /* Every draw gave the same, for some bound. */
} sampling_job;

fmss_status sampling_need_levels(study *s, method way)
{
    if (way == HYBRID)
        return laws_need_levels(s);
    return s->system.subsystems.count > 0 ? study_need_levels(s, ends_of_levels()) : FMSS_OK;
}

static uint64_t block_count(const study *s)
{
    return (s->query->samples + LANE_COUNT - 1) / LANE_COUNT;
}

static fmss_status sample_chunk(workspace *w, void *context, size_t index)
{
    sampling_job *job = context;
    const uint64_t blocks = block_count(job->s);
    const uint64_t last = index + 1 == job->chunk_count
                              ? job->s->query->samples
                              : blocks * (index + 1) / job->chunk_count * LANE_COUNT;
    double *tallies = job->tallies + index * job->chunk_size;
    memset(tallies, 0, job->chunk_size * sizeof *tallies);
    return sample_draws(w, &job->trial, blocks * index / job->chunk_count * LANE_COUNT, last,
                        tallies);
}

/* Where every draw gave the same, one more might have differed by the measure's whole range. A
 * range of one point proves nothing of a model with variables, as it leaves out their tails. */
static double error_of(sampling_job *job, estimate found)
{
    const double width = job->what.limits.high - job->what.limits.low;
    if (found.error > 0 || (width == 0 && job->s->system.variable_count == 0))
        return found.error;
    job->unanimous = true;
    return (isfinite(width) && width > 0 ? width : greater(fabs(found.value), 1)) /
           (double)job->s->query->samples;
}

/* Fills the estimates from the tallies at that place of each chunk. */
static void read_tallies(const sampling_job *job, size_t place_in_chunk, estimate *const ends[2])
{
    const tally_form *form = &job->trial.form;
    for (side end = LOWER; end <= UPPER; end++) {
        double *total = job->tallies + (2 * place_in_chunk + end) * form->size;
        for (size_t chunk = 1; chunk < job->chunk_count; chunk++)
            tally_merge(form, total + chunk * job->chunk_size, total);
        tally_read(form, total, ends[end]);
    }
}

static void note_level(sampling_job *job, size_t first_subject, size_t level)
{
    const tally_form *form = &job->trial.form;
    for (size_t k = 0; k == 0 || k < form->threshold_count; k++) {
        const estimate low = job->estimates[LOWER][k];
        const estimate high = job->estimates[UPPER][k];
        const double low_error = error_of(job, low);
        const interval limits = job->what.limits;
        const double scale = job->what.scale;
        *grid_at(&job->table, first_subject + k, job->trial.time, level) =
            (cell){.range = {scale * interval_clamp(limits, low.value),
                             scale * interval_clamp(limits, high.value)},
                   .caveats = SAMPLED,
                   .error = scale * greater(low_error, error_of(job, high))};
    }
}

static fmss_status make_tallies(sampling_job *job, reward measured)
{
    study *s = job->s;
    TRY(tally_form_make(measured, s->memory, &job->trial.form, s->error));
    if (job->tallies != NULL)
        return FMSS_OK;
    job->estimate_count = reward_width(measured);
    job->chunk_size =
        2 * (job->trial.held.is_held != NULL ? 1 : job->trial.level_count) * job->trial.form.size;
    job->chunk_count =
        (size_t)interval_clamp((interval){1, lesser(MOST_CHUNKS, (double)block_count(s))},
                               (double)MOST_TALLIED / (double)job->chunk_size);
    ALLOCATE(job->tallies, job->chunk_count * job->chunk_size, s->memory, s->error);
    ALLOCATE(job->estimates[LOWER], 2 * reward_width(measured), s->memory, s->error);
    job->estimates[UPPER] = job->estimates[LOWER] + reward_width(measured);
    return FMSS_OK;
}

/* ---- Where variables have vague arguments ---------------------------------------------------- */

static fmss_status list_held(sampling_job *job)
{
    study *s = job->s;
    const compiled_system *system = &s->system;
    held_values *held = &job->trial.held;
    bool in_a_law = false;
    for (size_t v = 0; v < system->unknowns.count; v++) {
        const tape *arguments = system->unknowns.items[v].arguments;
        if (arguments != NULL && held->is_held == NULL)
            ALLOCATE(held->is_held, system->unknowns.count, s->memory, s->error);
        for (size_t i = 0; arguments != NULL && i < arguments->input_count; i++) {
            const size_t u = arguments->unknowns[i];
            if (!held->is_held[u])
                APPEND(held->unknowns, u, s->memory, s->error);
            held->is_held[u] = true;
            in_a_law = in_a_law || system->unknowns.items[u].users > 0;
        }
    }
    if (in_a_law)
        ALLOCATE(job->trial.table.points,
                 2 * s->cuts.times.count * job->trial.table.level_count * system->unknowns.count,
                 s->memory, s->error);
    return FMSS_OK;
}

static fmss_status sample_at_places(void *context, const double *places, estimate *const ends[2])
{
    sampling_job *job = context;
    job->trial.held.places = places;
    TRY(team_run(&job->s->threads, job->chunk_count, job->share_of_a_pass, sample_chunk, job));
    read_tallies(job, 0, ends);
    return FMSS_OK;
}

/* The level `mean` is the mean over a few bands of levels, each with places of its own. */
static fmss_status search_level(sampling_job *job, size_t width, arena *scratch)
{
    const study *s = job->s;
    held_values *held = &job->trial.held;
    const double alpha = job->trial.levels.values[held->level];
    const size_t bands = alpha == FMSS_MEAN ? BANDS_OF_LEVELS : 1;
    held_search search = {held->unknowns.count,       width,
                          .sample = sample_at_places, .context = job,
                          .memory = scratch,          .error = s->error};
    bool *is_free = NULL;
    ALLOCATE(is_free, search.count, scratch, s->error);
    search.is_free = is_free;
    memset(job->estimates[LOWER], 0, 2 * job->estimate_count * sizeof *job->estimates[LOWER]);
    for (size_t band = 0; band < bands; band++) {
        held->alphas = (interval){(double)band / (double)bands, (double)(band + 1) / (double)bands};
        for (size_t i = 0; i < search.count; i++) {
            const interval cut = fuzzy_cut(&s->system.numbers[held->unknowns.items[i]],
                                           alpha == FMSS_MEAN ? held->alphas.low : alpha);
            is_free[i] = cut.low < cut.high;
        }
        TRY(held_search_add(&search, 1 / (double)bands, job->estimates));
    }
    return FMSS_OK;
}

static fmss_status search_levels(sampling_job *job, size_t width, size_t first_subject,
                                 double share)
{
    held_values *held = &job->trial.held;
    for (held->level = 0; held->level < job->trial.level_count; held->level++) {
        arena scratch = {0};
        job->share_of_a_pass = share / (double)(job->trial.level_count - held->level) /
                               (double)(8 * held->unknowns.count + 1);
        const fmss_status status = search_level(job, width, &scratch);
        arena_free(&scratch);
        TRY(status);
        note_level(job, first_subject, held->level);
    }
    return FMSS_OK;
}

/* ---- Any reward ------------------------------------------------------------------------------ */

static fmss_status sample_levels(sampling_job *job, size_t first_subject, double share)
{
    TRY(team_run(&job->s->threads, job->chunk_count, share, sample_chunk, job));
    for (size_t level = 0; level < job->trial.level_count; level++) {
        read_tallies(job, level, job->estimates);
        note_level(job, first_subject, level);
    }
    return FMSS_OK;
}

/* Fills the subjects from `first_subject` on, which are this `share` of the work left. */
static fmss_status sample_reward(sampling_job *job, reward measured, size_t first_subject,
                                 double share)
{
    const size_t time_count = job->table.time_count;
    TRY(make_tallies(job, measured));
    for (size_t time = 0; time < time_count; time++) {
        job->trial.time = time;
        const double own = share / ((double)time_count - share * (double)time);
        TRY(job->trial.held.is_held != NULL
                ? search_levels(job, reward_width(measured), first_subject, own)
                : sample_levels(job, first_subject, own));
    }
    return FMSS_OK;
}

/* Where no proof places the fuzzy probabilities, each threshold has them at a point of its own. */
static fmss_status sample_all(sampling_job *job)
{
    study *s = job->s;
    const reward measured = job->what.earned;
    bool proved = true;
    if (job->wanted.way == HYBRID)
        TRY(laws_prove(s, measured, &job->trial.table, &proved));
    if (proved)
        return sample_reward(job, measured, 0, 1);
    for (size_t k = 0; k < reward_width(measured); k++) {
        const reward one = measured.threshold_count == 0
                               ? measured
                               : (reward){measured.root, 1, measured.thresholds + k, false};
        TRY(laws_search(s, one, &job->trial.table));
        TRY(sample_reward(job, one, k, 0.9 / (double)reward_width(measured)));
    }
    return FMSS_OK;
}

static fmss_status add_warnings(sampling_job *job)
{
    study *s = job->s;
    const char *name = measure_name(job->wanted.quantity);
    if (atomic_load(&job->trial.searched))
        TRY(warn(s->notes, s->error, NOWHERE,
                 "hybrid found the cuts of some draws by a search, and not by a proof"));
    if (!job->unanimous || job->wanted.quantity == ADEQUACY_CDF)
        return FMSS_OK;
    return warn(
        s->notes, s->error, NOWHERE,
        "all %" PRIu64 " draws gave the same %s for some bound, which is not certainty: "
        "another outcome may have a probability of up to %s (at 95 %% confidence); raise --samples",
        s->query->samples, name,
        number_with_digits(-expm1(log(0.05) / (double)s->query->samples), 2).text);
}

fmss_status sampled_answer(study *s, assignment wanted, answer *out)
{
    const measure_request request = study_request(s);
    const bool draws_all = wanted.way == PROBABILISTIC;
    sampling_job job = {.s = s,
                        .wanted = wanted,
                        .trial = {.system = &s->system,
                                  .cuts = &s->cuts,
                                  .levels = s->query->levels,
                                  .end_levels = {study_level(s, 0), study_level(s, 1)},
                                  .seed = s->query->seed,
                                  .draw_values = draws_all ? fill_probabilistic_inputs : NULL,
                                  .level_count = draws_all ? 1 : s->query->levels.count}};
    if (draws_all)
        TRY(probabilistic_check(s));
    TRY(kind_of(wanted.quantity)->reward(&request, &job.what));
    TRY(study_grid(s, reward_width(job.what.earned), job.trial.level_count, &job.table));
    TRY(laws_open(s, !draws_all, &job.trial.table));
    if (!draws_all)
        TRY(list_held(&job));
    TRY(draw_program_make(s, job.what.earned.root, draws_all, job.trial.held.is_held,
                          &job.trial.layout));
    TRY(sample_all(&job));
    TRY(add_warnings(&job));
    out->no_level = draws_all;
    return answer_add(s, "system", &job.table, 0, job.what.at, out);
}
