/* The stages' joint chains side by side, through Dormand and Prince's formulas. Between
 * maintenances the age runs as a power of the clock, which tames a hazard that is infinite at 0. */
#include <math.h>
#include <string.h>

#include "tests/property/plant.h"

enum {
    MOST_STATES = 2 * MOST_STAGE_STATES,
    MOST_LINKS = 16 * MOST_STATES,
    SLOPES = 7
};

static const double STEP_ERROR = 2e-11;

static const double NODES[SLOPES] = {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1};
static const double WEIGHTS[SLOPES][SLOPES] = {
    {0},
    {0.2},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
static const double ERRORS[SLOPES] = {71.0 / 57600,      0,          -71.0 / 16695, 71.0 / 1920,
                                      -17253.0 / 339200, 22.0 / 525, -1.0 / 40};

typedef struct joint_link {
    size_t from, to;
    const machine_move *move;
    double rate;
} joint_link;

/* After the chance of each state, a vector has the integral of the chance that all stages work. */
typedef struct joint_chains {
    const plant *p;
    const plant_point *at;
    bool stops; /* At the first failure. */
    size_t size, link_count;
    size_t stage_ends[MOST_MACHINES], renewed[MOST_STATES];
    bool works[MOST_STATES];
    joint_link links[MOST_LINKS];
    double now[MOST_STATES + 1];
} joint_chains;

static void add_links(joint_chains *c, const machine *m, size_t joint, size_t state, size_t stride)
{
    for (const machine_move *move = m->moves; move < m->moves + m->move_count; move++)
        if (move->from == state)
            c->links[c->link_count++] = (joint_link){
                joint, joint - state * stride + move->to * stride, move, move_rate(move, c->at, 1)};
}

/* Adds a stage's joint state of this number, and says whether there are more. */
static bool add_state(joint_chains *c, size_t stage, size_t number)
{
    const size_t joint = c->size++;
    const size_t first_link = c->link_count;
    size_t stride = 1;
    size_t output = 0;
    c->renewed[joint] = joint;
    for (const machine *m = c->p->machines; m < c->p->machines + c->p->machine_count; m++)
        for (size_t copy = 0; m->stage == stage && copy < m->copies; copy++) {
            const size_t state = number / stride % m->state_count;
            output += machine_output(m, state);
            add_links(c, m, joint, state, stride);
            c->renewed[joint] += state == 1 ? (m->state_count - 2) * stride : 0;
            stride *= m->state_count;
        }
    c->works[joint] = stage_works(c->p, output);
    c->link_count = c->stops && !c->works[joint] ? first_link : c->link_count;
    c->now[joint] = number + 1 == stride;
    return number + 1 < stride;
}

static double all_work(const joint_chains *c, const double *chances)
{
    double product = 1;
    for (size_t stage = 0, i = 0; stage < c->p->stage_count; stage++) {
        double sum = 0;
        for (; i < c->stage_ends[stage]; i++)
            sum += c->works[i] ? chances[i] : 0;
        product *= sum;
    }
    return product;
}

static double rate_at(const joint_chains *c, const joint_link *link, double age)
{
    return link->move->form == OF_WEIBULL ? move_rate(link->move, c->at, age) : link->rate;
}

static double power_of(const joint_chains *c)
{
    return c->p->ages ? 5 : 1;
}

static void slope_at(const joint_chains *c, double clock, const double *chances, double *slope)
{
    const double age = pow(clock, power_of(c));
    const double pace = power_of(c) * age / clock;
    memset(slope, 0, c->size * sizeof *slope);
    for (const joint_link *link = c->links; link < c->links + c->link_count; link++) {
        const double flow = pace * chances[link->from] * rate_at(c, link, age);
        slope[link->from] -= flow;
        slope[link->to] += flow;
    }
    slope[c->size] = pace * all_work(c, chances);
}

/* Gives the error as a share of what is allowed, and takes the step if that is at most 1. */
static double try_step(joint_chains *c, double clock, double step)
{
    double slopes[SLOPES][MOST_STATES + 1];
    double next[MOST_STATES + 1];
    double error = 0;
    for (size_t k = 0; k < SLOPES; k++) {
        memcpy(next, c->now, (c->size + 1) * sizeof *next);
        for (size_t j = 0; j < k; j++)
            for (size_t i = 0; i <= c->size; i++)
                next[i] += step * WEIGHTS[k][j] * slopes[j][i];
        slope_at(c, clock + NODES[k] * step, next, slopes[k]);
    }
    for (size_t i = 0; i <= c->size; i++) {
        double sum = 0;
        for (size_t k = 0; k < SLOPES; k++)
            sum += step * ERRORS[k] * slopes[k][i];
        error = fmax(error, fabs(sum) / STEP_ERROR);
    }
    if (error <= 1)
        memcpy(c->now, next, (c->size + 1) * sizeof *next);
    return error;
}

static bool is_over(const joint_chains *c)
{
    return c->p->measure == PLANT_MTTF && all_work(c, c->now) < 1e-10;
}

static void grow_older(joint_chains *c, double age)
{
    const double end = pow(age, 1 / power_of(c));
    double clock = 1e-15;
    double step = 0.01;
    while (clock < end && !is_over(c)) {
        step = fmin(step, end - clock);
        const double error = try_step(c, clock, step);
        clock += error <= 1 ? step : 0;
        step *= fmin(3, 0.85 * pow(error + 1e-9, -0.2));
    }
}

/* States only rise here, and none rises twice. */
static void maintain(joint_chains *c)
{
    for (size_t i = 0; i < c->size; i++)
        if (c->renewed[i] != i && (c->works[i] || !c->stops)) {
            c->now[c->renewed[i]] += c->now[i];
            c->now[i] = 0;
        }
}

/* Of one stage. */
static double frequency_at(const joint_chains *c, double age)
{
    double sum = 0;
    for (const joint_link *link = c->links; link < c->links + c->link_count; link++)
        if (c->works[link->from] && !c->works[link->to])
            sum += c->now[link->from] * rate_at(c, link, age);
    return sum;
}

/* Of one stage with constant rates: the states are taken out of the chain one by one. */
static double mean_life(const joint_chains *c)
{
    double rates[MOST_STAGE_STATES][MOST_STAGE_STATES + 1] = {{0}};
    double stays[MOST_STAGE_STATES];
    for (const joint_link *link = c->links; link < c->links + c->link_count; link++)
        rates[link->from][c->works[link->to] ? link->to : c->size] += link->rate;
    for (size_t i = 0; i < MOST_STAGE_STATES; i++)
        stays[i] = 1;
    for (size_t k = 0; k < c->size; k++) {
        double out = 0;
        for (size_t j = k + 1; j <= c->size; j++)
            out += rates[k][j];
        for (size_t i = k + 1; i < c->size; i++) {
            for (size_t j = k + 1; rates[i][k] > 0 && j <= c->size; j++)
                rates[i][j] += rates[i][k] * rates[k][j] / out;
            stays[i] += rates[i][k] > 0 ? rates[i][k] * stays[k] / out : 0;
        }
        if (k + 1 == c->size)
            return stays[k] / out;
    }
    return NAN;
}

double plant_integrate(const plant *p, const plant_point *at)
{
    joint_chains c = {p, at, .stops = p->measure >= PLANT_RELIABILITY};
    double left = p->time;
    for (size_t stage = 0; stage < p->stage_count; stage++) {
        for (size_t number = 0; add_state(&c, stage, number);)
            number++;
        c.stage_ends[stage] = c.size;
    }
    if (p->measure == PLANT_MTTF && p->stage_count == 1 && !p->ages)
        return mean_life(&c);
    while (p->period > 0 && left >= p->period && !is_over(&c)) {
        grow_older(&c, p->period);
        maintain(&c);
        left -= p->period;
    }
    grow_older(&c, left);
    return p->measure == PLANT_MTTF                ? c.now[c.size]
           : p->measure == PLANT_MEAN_AVAILABILITY ? c.now[c.size] / p->time
           : p->measure == PLANT_FREQUENCY         ? frequency_at(&c, left)
                                                   : all_work(&c, c.now);
}
