#include "markov/sparse/jumper.h"

#include <string.h>

#include "base/count.h"
#include "markov/sparse/poisson.h"

/* ---- Jumps ----------------------------------------------------------------------------------- */

fmss_status jumper_open(const generator *q, double pace, bool both_ways, arena *memory, jumper *out,
                        fmss_error *error)
{
    *out = (jumper){.q = q, .pace = pace};
    TRY(layout_open(q, NULL, memory, &out->layout, error));
    TRY(layout_vector(&out->layout, memory, &out->stay, error));
    TRY(layout_vector(&out->layout, memory, &out->visits, error));
    for (size_t i = 0; i < out->layout.size; i++)
        out->stay[i] = 1 / pace;
    for (heading way = FORWARD; way <= (both_ways ? BACKWARD : FORWARD); way++) {
        TRY(sliced_open(q, &out->layout, way, memory, &out->moves[way], error));
        sliced_fill(&out->moves[way], q, out->stay);
    }
    for (size_t s = 0; s < q->state_count; s++)
        out->stay[out->layout.places[s]] = 1 - q->exits[s] * (1 / pace);
    return FMSS_OK;
}

static slice_span share_of(const sliced_matrix *m, size_t share, size_t share_count)
{
    return sliced_share(m, (slice_span){0, m->layout->size / SLICE}, share, share_count);
}

typedef struct forward_jumps {
    const jumper *j;
    jump_run run;
} forward_jumps;

static void jump_forward(void *context, size_t jump, size_t share, size_t share_count)
{
    const forward_jumps *f = context;
    const sliced_matrix *m = &f->j->moves[FORWARD];
    const double *before = f->run.vectors[jump % f->run.ring];
    if (share == 0 && f->run.watch != NULL)
        f->run.watch(f->run.context, jump, before);
    sliced_jump(m, share_of(m, share, share_count), f->j->stay, before,
                f->run.vectors[(jump + 1) % f->run.ring], f->j->visits);
}

void jumper_run(jumper *j, jump_run run)
{
    rounds_run(&j->record, run.count, sliced_threads(j->q, j->q->transition_count), jump_forward,
               &(forward_jumps){j, run});
}

/* ---- Slopes ---------------------------------------------------------------------------------- */

/* The jumps come in legs. The probabilities are kept at the start of each, and found again within
 * it on the way back. */
typedef struct adjoint {
    jumper j;
    size_t leg, jump_count;
    double **starts, **within;
    double *chances; /* Of each count of jumps. */

    size_t first, count; /* The present leg. */
    double *weights, *worths[2], *by_entry;
} adjoint;

static void jump_backward(void *context, size_t round, size_t share, size_t share_count)
{
    const adjoint *a = context;
    const sliced_matrix *m = &a->j.moves[BACKWARD];
    const slice_span span = share_of(m, share, share_count);
    const size_t jump = a->first + a->count - 1 - round;
    const double chance = a->chances[jump];
    double *restrict before = a->worths[jump % 2];
    sliced_jump_and_weigh(m, span, a->j.stay, a->worths[(jump + 1) % 2], before,
                          a->within[jump - a->first], a->by_entry);
    for (size_t i = span.first * SLICE; chance > 0 && i < span.end * SLICE; i++)
        before[i] += chance * a->weights[i];
}

static fmss_status allocate_vectors(const jumper *j, size_t count, arena *memory, double ***out,
                                    fmss_error *error)
{
    ALLOCATE(*out, count, memory, error);
    for (size_t i = 0; i < count; i++)
        TRY(layout_vector(&j->layout, memory, &(*out)[i], error));
    return FMSS_OK;
}

static fmss_status open_adjoint(adjoint *a, poisson_window window, arena *memory, fmss_error *error)
{
    const slice_layout *layout = &a->j.layout;
    a->jump_count = (size_t)window.last + 1;
    a->leg = (size_t)sqrt((double)a->jump_count) + 1;
    ALLOCATE(a->chances, a->jump_count, memory, error);
    for (size_t k = (size_t)window.first; k < a->jump_count; k++)
        a->chances[k] = poisson_take(&window, (double)k);
    for (size_t k = 0; k < a->jump_count; k++)
        a->chances[k] /= window.total;
    TRY(allocate_vectors(&a->j, a->jump_count / a->leg + 1, memory, &a->starts, error));
    TRY(allocate_vectors(&a->j, a->leg, memory, &a->within, error));
    TRY(layout_vector(layout, memory, &a->weights, error));
    TRY(layout_vector(layout, memory, &a->worths[0], error));
    TRY(layout_vector(layout, memory, &a->worths[1], error));
    ALLOCATE(a->by_entry, a->j.moves[BACKWARD].first[layout->size / SLICE], memory, error);
    return FMSS_OK;
}

static fmss_status go_and_return(adjoint *a, fmss_error *error)
{
    const generator *q = a->j.q;
    const size_t bytes = a->j.layout.size * sizeof **a->starts;
    const size_t leg_count = (a->jump_count + a->leg - 1) / a->leg;
    for (size_t i = 1; i < leg_count; i++) {
        memcpy(a->within[0], a->starts[i - 1], bytes);
        jumper_run(&a->j, (jump_run){a->leg, a->within, 2, NULL, NULL});
        memcpy(a->starts[i], a->within[a->leg % 2], bytes);
        TRY(monitor_poll(q->watch, error));
    }
    for (size_t i = leg_count; i-- > 0;) {
        a->first = i * a->leg;
        a->count = lesser_size(a->leg, a->jump_count - a->first);
        memcpy(a->within[0], a->starts[i], bytes);
        jumper_run(&a->j, (jump_run){a->count - 1, a->within, a->leg, NULL, NULL});
        rounds_run(&a->j.record, a->count, sliced_threads(q, q->transition_count), jump_backward,
                   a);
        TRY(monitor_poll(q->watch, error));
    }
    return FMSS_OK;
}

fmss_status jumps_slopes(const generator *q, double time, double negligible, const double *weights,
                         arena *memory, double *slopes, fmss_error *error)
{
    const double pace = greater(PACE_MARGIN * q->fastest, 1 / greater(time, DBL_MIN));
    adjoint a = {0};
    TRY(jumper_open(q, pace, true, memory, &a.j, error));
    TRY(open_adjoint(&a, poisson_open(pace * time, negligible), memory, error));
    for (size_t s = 0; s < q->state_count; s++) {
        a.starts[0][a.j.layout.places[s]] = q->initial[s];
        a.weights[a.j.layout.places[s]] = weights[s];
    }
    TRY(go_and_return(&a, error));
    sliced_read(&a.j.moves[BACKWARD], q, a.by_entry, slopes);
    for (size_t k = 0; k < q->transition_count; k++)
        slopes[k] /= pace;
    for (size_t s = 0; s < q->state_count; s++)
        slopes[q->transition_count + s] = a.worths[0][a.j.layout.places[s]];
    return FMSS_OK;
}
