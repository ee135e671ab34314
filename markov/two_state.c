#include "markov/two_state.h"

/* At the pace of its two rates together, the chain forgets its start and draws a state afresh. */
typedef struct relaxation {
    double pace;
    double remembered, forgotten; /* The chances of no draw so far, and of some. */
    double limit[2];              /* The chances in a draw. */
} relaxation;

static relaxation relax(const generator *q, double time)
{
    const double pace = q->exits[0] + q->exits[1];
    if (pace == 0)
        return (relaxation){.remembered = 1};

    /* The smaller chance is computed, so that its complement loses no digit. */
    relaxation r = {.pace = pace, .limit = {q->exits[1] / pace, q->exits[0] / pace}};
    if (pace * time < M_LN2) {
        r.forgotten = -expm1(-pace * time);
        r.remembered = 1 - r.forgotten;
    } else {
        r.remembered = exp(-pace * time);
        r.forgotten = 1 - r.remembered;
    }
    return r;
}

void two_state_probabilities(const generator *q, double time, double *probabilities)
{
    const relaxation r = relax(q, time);
    const double drawn = r.forgotten * (q->initial[0] + q->initial[1]);
    for (size_t s = 0; s < 2; s++)
        probabilities[s] = r.remembered * q->initial[s] + drawn * r.limit[s];
}

/* The chance of two draws or more, divided by the pace. */
static double redrawn_per_pace(relaxation r, double time)
{
    const double x = r.pace * time;
    if (x < 1e-3) /* The difference below would cancel. */
        return time * x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 8 - x / 30)));
    return r.forgotten / r.pace - time * r.remembered;
}

void two_state_slopes(const generator *q, double time, const double *weights, double *slopes)
{
    const relaxation r = relax(q, time);
    const double redrawn = redrawn_per_pace(r, time) * (q->initial[0] + q->initial[1]);
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition move = q->transitions[k];
        slopes[k] = (weights[move.to] - weights[move.from]) *
                    (time * r.remembered * q->initial[move.from] + redrawn * r.limit[move.from]);
    }
    const double drawn = r.forgotten * (r.limit[0] * weights[0] + r.limit[1] * weights[1]);
    for (size_t s = 0; s < 2; s++)
        slopes[q->transition_count + s] = r.remembered * weights[s] + drawn;
}
