#include "analysis/importance/peaks.h"

enum {
    HALVINGS = 60
};
static const double ROUNDING = 1e-12;

/* A component's law, on a line from a point to a corner of a box. */
typedef struct line_to_corner {
    const process *source;
    double *from, *to, *at;
    double *outputs, *scratch;
} line_to_corner;

/* By how much the probabilities pass a sum of one, at this share of the way. */
static double excess_at(const line_to_corner *way, double share)
{
    const tape *law = &way->source->law;
    for (size_t i = 0; i < law->input_count; i++)
        way->at[i] = way->from[i] + share * (way->to[i] - way->from[i]);
    tape_evaluate(law, way->at, way->scratch, way->outputs);
    double excess = -1;
    for (size_t k = way->source->transition_count; k < law->output_count; k++)
        excess += way->outputs[k];
    return excess;
}

static fmss_status open_line(const process *source, const double *point, arena *memory,
                             line_to_corner *out, fmss_error *error)
{
    const size_t n = source->law.input_count;
    *out = (line_to_corner){.source = source};
    ALLOCATE(out->from, 3 * n, memory, error);
    ALLOCATE(out->outputs, source->law.output_count, memory, error);
    ALLOCATE(out->scratch, source->law.scratch_size, memory, error);
    out->to = out->from + n;
    out->at = out->to + n;
    for (size_t i = 0; i < n; i++)
        out->from[i] = out->to[i] = point[source->law.unknowns[i]];
    return FMSS_OK;
}

/* Moves the point toward the corner at which the excess, just found, falls most. */
static void mend_sum(const interval *box, const line_to_corner *way, double excess, double *point)
{
    const tape *law = &way->source->law;
    for (size_t k = 0; k < law->output_count; k++)
        way->outputs[k] = k >= way->source->transition_count ? excess : 0;
    tape_gradient(law, way->outputs, way->scratch, way->at);
    for (size_t i = 0; i < law->input_count; i++)
        if (way->at[i] != 0)
            way->to[i] = interval_end(box[law->unknowns[i]], way->at[i] > 0 ? LOWER : UPPER);
    interval shares = {0, 1};
    for (size_t i = 0; i < HALVINGS; i++) {
        const double middle = interval_middle(shares);
        *(excess_at(way, middle) * excess > 0 ? &shares.low : &shares.high) = middle;
    }
    for (size_t i = 0; i < law->input_count; i++)
        point[law->unknowns[i]] = way->at[i];
}

/* A second round only checks, since mending one sum may spoil another that shares an unknown. */
fmss_status meet_unit_sums(const compiled_system *system, const interval *box, arena *memory,
                           double *point, const system_part **missed, fmss_error *error)
{
    const size_t count = system->parts.count;
    *missed = NULL;
    for (size_t turn = 0; turn < 2 * count && *missed == NULL; turn++) {
        const system_part *part = &system->parts.items[turn < count ? turn : turn - count];
        line_to_corner way;
        if (!part->unit_sum || !part->used)
            continue;
        TRY(open_line(&part->process, point, memory, &way, error));
        const double excess = excess_at(&way, 0);
        if (fabs(excess) > 2 * ROUNDING && turn < count)
            mend_sum(box, &way, excess, point);
        else if (fabs(excess) > 2 * ROUNDING)
            *missed = part;
    }
    return FMSS_OK;
}

fmss_status find_peaks(const compiled_system *system, arena *memory, double **out,
                       fmss_error *error)
{
    interval *cores = NULL;
    const system_part *missed = NULL;
    ALLOCATE(*out, system->unknowns.count, memory, error);
    ALLOCATE(cores, system->unknowns.count, memory, error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        (*out)[u] = fuzzy_peak(&system->numbers[u]);
        cores[u] = system->numbers[u].core;
    }
    TRY(meet_unit_sums(system, cores, memory, *out, &missed, error));
    if (missed == NULL)
        return FMSS_OK;
    return REFUSE(error, missed->where,
                  "importance needs the probabilities of \"%s\" to sum to 1 at their peaks; move "
                  "the peaks so that they do",
                  missed->name);
}
