#include "markov/imprecise/gathering.h"

#include <string.h>

enum {
    FEW_STATES = 200
};

/* For each transition: the products of a policy by iteration, and of one by elimination besides
 * those of the factors. */
static const double WORK_OF_ITERATION = 400;
static const double WORK_OF_ROWS = 200;

static const double MANY_VISITS = 1e4;
static const double ROUGHLY = 1e-2;

fmss_status gathering_open(generator *q, size_t root, arena *memory, gathering *out,
                           fmss_error *error)
{
    *out = (gathering){.q = q, .solver = {q, root, memory, error, .most_visits = 0}};
    TRY(elimination_open(q, memory, &out->factors, error));
    out->solver.factors = out->factors;
    out->iterates = q->state_count > FEW_STATES &&
                    out->factors.work > WORK_OF_ITERATION * (double)q->transition_count;
    return FMSS_OK;
}

double gathering_work(const gathering *g)
{
    const double count = (double)g->q->transition_count;
    return g->iterates ? WORK_OF_ITERATION * count : 3 * g->factors.work + WORK_OF_ROWS * count;
}

fmss_status gathering_renew(gathering *g, fmss_error *error)
{
    g->has_rates = true;
    if (g->iterates) {
        generator_sum_exits(g->q);
        balance_renew(&g->solver);
        return FMSS_OK;
    }
    g->work += gathering_work(g);
    return elimination_factor(&g->factors, 0, error);
}

static fmss_status note_outcome(gathering *g, fmss_status status)
{
    g->work += g->solver.work;
    g->solver.work = 0;
    g->failed = status == FMSS_BAD_INPUT;
    return g->failed ? FMSS_OK : status;
}

fmss_status gathering_rewards(gathering *g, double tolerance, double *values, double *doubts)
{
    if (g->iterates)
        return g->failed ? FMSS_OK
                         : note_outcome(g, balance_rewards(&g->solver, tolerance, values, doubts));
    elimination_rewards(&g->factors, values);
    g->work += 5 * g->factors.size;
    return FMSS_OK;
}

fmss_status gathering_stays(gathering *g, double *stays)
{
    double *start = stays;
    memset(stays, 0, g->q->state_count * sizeof *stays);
    if (g->iterates)
        ALLOCATE(start, g->q->state_count, g->solver.memory, g->solver.error);
    start[g->solver.root] = 1;
    if (!g->iterates) {
        elimination_sojourns(&g->factors, stays);
        return FMSS_OK;
    }
    g->solver.most_visits = MANY_VISITS;
    const fmss_status status = balance_estimate(&g->solver, start, ROUGHLY, stays);
    g->solver.most_visits = 0;
    return note_outcome(g, status);
}
