/* A policy gives each link a rate from its range. It is valued over the excursions from one likely
 * state, the root, by two solves that do not subtract. So the differences between states, which
 * choose the next policy, keep their digits however rare a failure is.
 *
 * A slope is the reward that the chain gathers, where each link pays its rate's slope times what
 * its move is worth at the centre. */
#include "markov/imprecise/policy.h"

#include <string.h>

#include "markov/imprecise/gathering.h"

enum {
    FEWEST_POLICIES = 4,
    MOST_POLICIES = 60,
    MOST_ROOTS = 64,
    CUT = UINT32_MAX >> 1
};

static const double ROUNDING = 1e-13;

/* What an iteration aims at. A slope needs fewer digits. */
static const double FOR_VALUES = 1e-9;
static const double FOR_SLOPES = 1e-5;
static const double FOR_DOUBTS = 0.1;

static const double DOUBT_MARGIN = 4; /* For the stays under other policies. */
static const double FAR_LIKELIER = 100;

typedef struct policy_solver {
    imprecise_chain *c;
    bool bounded;
    bool recurs;    /* No state that can be reached is final, and so rewards are averaged. */
    bool traps;     /* Some final state that can be reached is no failure. */
    bool may_stall; /* At the least rates, some state leads to no final one. */
    bool *final, *marks;
    size_t root;

    generator q;      /* An excursion ends by a killing. */
    uint32_t *places; /* Of each link among its transitions, or CUT. */
    gathering solver;
    double tolerance; /* Of an iteration. */
    double *rates;    /* For each link. */

    /* For each state: */
    const double *worths; /* Of the final ones; NULL for none. */
    double *rewards, *gathered, *lengths;
    double *biases, *noises; /* Its value less the root's, which is `gain`. */
    double gain;
    double *doubts, *length_doubts, gain_doubt; /* Of an iteration; and else zeros. */
    interval **stays; /* At need: for each start, the time or its share that is spent here. */
} policy_solver;

static interval range_of(const policy_solver *p, const chain_link *l)
{
    return finite_product(p->c->rates[l->move].range, interval_point(l->units));
}

/* Marks all that links lead to from marked states, or from which they do, with rates at one end. */
static void spread_marks(const policy_solver *p, bool forward, side end)
{
    const imprecise_chain *c = p->c;
    for (bool changed = true, rising = true; changed; rising = !rising) {
        changed = false;
        for (size_t k = 0; k < c->links.count; k++) {
            const chain_link *l = &c->links.items[rising ? k : c->links.count - 1 - k];
            bool *next = &p->marks[forward ? l->to : l->from];
            if (!*next && p->marks[forward ? l->from : l->to] &&
                interval_end(c->rates[l->move].range, end) > 0)
                changed = *next = true;
        }
    }
}

/* A state is final if it is never left, or if it never leads to a failure that others do. One that
 * cannot be reached is final too, which spares it any conditions. */
static void find_final_states(policy_solver *p)
{
    const imprecise_chain *c = p->c;
    const size_t n = c->state_count;
    memset(p->marks, 0, n * sizeof *p->marks);
    if (c->can_fail) {
        p->marks[n - 1] = true;
        spread_marks(p, false, UPPER);
        p->marks[n - 1] = false;
    }
    for (const chain_link *l = c->links.items; !c->can_fail && l < c->links.items + c->links.count;
         l++)
        p->marks[l->from] |= c->rates[l->move].range.high > 0;
    for (size_t s = 0; s < n; s++) {
        p->final[s] = !p->marks[s];
        p->marks[s] = sloped_at(&c->start, 0, s)->high > 0;
    }
    spread_marks(p, true, UPPER);
    p->recurs = !c->can_fail;
    for (size_t s = 0; s < n; s++) {
        p->recurs = p->recurs && !(p->final[s] && p->marks[s]);
        p->traps = p->traps || (p->final[s] && p->marks[s] && s < c->space->state_count);
        p->final[s] = p->final[s] || !p->marks[s];
    }
}

static bool ends_every_excursion(const policy_solver *p, size_t root)
{
    const size_t n = p->c->state_count;
    for (size_t s = 0; s < n; s++)
        p->marks[s] = p->recurs ? s == root : p->final[s];
    spread_marks(p, false, LOWER);
    for (size_t s = 0; s < n; s++)
        if (!p->marks[s] && !p->final[s])
            return false;
    return true;
}

/* ---- One policy ------------------------------------------------------------------------------ */

static void charge(policy_solver *p)
{
    p->c->work += p->solver.work;
    p->solver.work = 0;
    p->bounded = p->bounded && !p->solver.failed;
}

static fmss_status factor(policy_solver *p)
{
    imprecise_chain *c = p->c;
    for (size_t s = 0; s < c->state_count; s++)
        p->q.killing[s] = p->final[s];
    for (size_t k = 0; k < c->links.count; k++)
        if (p->places[k] != CUT)
            p->q.rates[p->places[k]] = p->rates[k];
        else if (!p->final[c->links.items[k].from])
            p->q.killing[c->links.items[k].from] += p->rates[k];
    TRY(monitor_poll(c->watch, c->error));
    return gathering_renew(&p->solver, c->error);
}

static fmss_status go_to_centre(policy_solver *p)
{
    const imprecise_chain *c = p->c;
    bool changed = !p->solver.has_rates;
    for (size_t k = 0; k < c->links.count; k++) {
        const double rate = c->links.items[k].units * c->rates[c->links.items[k].move].centre.low;
        changed = changed || rate != p->rates[k];
        p->rates[k] = rate;
    }
    return changed ? factor(p) : FMSS_OK;
}

static void set_biases(policy_solver *p)
{
    for (size_t s = 0; s < p->c->state_count; s++) {
        const double own = !p->final[s] ? p->gathered[s] : p->worths == NULL ? 0 : p->worths[s];
        const double due = p->final[s] ? p->gain : p->gain * p->lengths[s];
        const double doubt = p->doubts[s] + fabs(p->gain) * p->length_doubts[s] +
                             p->gain_doubt * (p->final[s] ? 1 : p->lengths[s]);
        p->biases[s] = s == p->root && !p->final[s] ? 0 : own - due;
        p->noises[s] = s == p->root ? 0 : ROUNDING * (fabs(own) + fabs(due)) + doubt;
        p->bounded = p->bounded && isfinite(p->biases[s]);
    }
}

/* The gain is what an excursion gathers, over its length or its chance to be the last. */
static fmss_status evaluate(policy_solver *p)
{
    imprecise_chain *c = p->c;
    for (size_t s = 0; s < c->state_count; s++) {
        p->gathered[s] = p->final[s] ? 0 : p->rewards[s];
        p->lengths[s] = p->recurs && !p->final[s];
    }
    for (size_t k = 0; !p->recurs && k < c->links.count; k++) {
        const chain_link *l = &c->links.items[k];
        if (!p->final[l->to] || p->final[l->from])
            continue;
        p->gathered[l->from] += p->worths == NULL ? 0 : p->rates[k] * p->worths[l->to];
        p->lengths[l->from] += p->rates[k];
    }
    TRY(gathering_rewards(&p->solver, p->tolerance, p->gathered, p->doubts));
    TRY(gathering_rewards(&p->solver, p->tolerance, p->lengths, p->length_doubts));
    const double length = p->final[p->root] ? WHOLE_LINE.high : p->lengths[p->root];
    p->gain = p->gathered[p->root] / length;
    p->gain_doubt = (p->doubts[p->root] + fabs(p->gain) * p->length_doubts[p->root]) / length;
    set_biases(p);
    c->work += 80 * (double)c->links.count;
    charge(p);
    return FMSS_OK;
}

static interval worth_of(const policy_solver *p, const chain_link *l)
{
    const double change = p->biases[l->to] - p->biases[l->from];
    const double noise = p->noises[l->to] + p->noises[l->from];
    return p->final[l->from] ? interval_point(0) : (interval){change - noise, change + noise};
}

/* Into one end of an interval for each state, `stride` apart. */
static void note_values(const policy_solver *p, side end, interval *out, size_t stride)
{
    for (size_t s = 0; s < p->c->state_count; s++) {
        const double doubt =
            !p->solver.iterates ? 0 : p->gain_doubt + (p->recurs ? 0 : p->noises[s]);
        *(end == LOWER ? &out[s * stride].low : &out[s * stride].high) =
            p->gain + (p->recurs ? 0 : p->biases[s]) + (end == LOWER ? -doubt : doubt);
    }
}

/* ---- The best policies ----------------------------------------------------------------------- */

static bool improve(const policy_solver *p, side end)
{
    bool changed = false;
    for (size_t k = 0; k < p->c->links.count; k++) {
        const interval worth = worth_of(p, &p->c->links.items[k]);
        if (interval_holds(worth, 0))
            continue;
        const double rate =
            interval_end(range_of(p, &p->c->links.items[k]), worth.low > 0 ? end : opposite(end));
        changed = changed || rate != p->rates[k];
        p->rates[k] = rate;
    }
    return changed;
}

/* What the links whose worth has no sure sign could still gain, each in its state's stay. */
static fmss_status allow_for_doubt(policy_solver *p, side end, interval *out, size_t stride)
{
    const imprecise_chain *c = p->c;
    double *doubts = memset(p->gathered, 0, c->state_count * sizeof *doubts);
    bool any = false;
    for (const chain_link *l = c->links.items; l < c->links.items + c->links.count; l++) {
        const interval worth = worth_of(p, l);
        const interval range = range_of(p, l);
        doubts[l->from] +=
            interval_holds(worth, 0) ? (range.high - range.low) * (worth.high - worth.low) : 0;
        any = any || doubts[l->from] > 0;
    }
    if (!any || p->final[p->root] || !p->bounded)
        return FMSS_OK;
    TRY(gathering_rewards(&p->solver, FOR_DOUBTS, doubts, NULL));
    charge(p);
    for (size_t s = 0; s < c->state_count; s++) {
        const double doubt =
            DOUBT_MARGIN * (doubts[p->root] / p->lengths[p->root] + (p->recurs ? 0 : doubts[s]));
        *(end == LOWER ? &out[s * stride].low : &out[s * stride].high) +=
            end == LOWER ? -doubt : doubt;
    }
    return FMSS_OK;
}

static fmss_status optimize(policy_solver *p, side end, interval *out, size_t stride)
{
    TRY(evaluate(p));
    for (size_t round = 0; p->bounded && improve(p, end); round++) {
        TRY(factor(p));
        TRY(evaluate(p));
        p->bounded = p->bounded && round < MOST_POLICIES && imprecise_affords(p->c, 0);
    }
    note_values(p, end, out, stride);
    return allow_for_doubt(p, end, out, stride);
}

static fmss_status find_stays(policy_solver *p, size_t state)
{
    const imprecise_chain *c = p->c;
    if (p->stays[state] != NULL)
        return FMSS_OK;
    ALLOCATE(p->stays[state], c->state_count, c->of_box, c->error);
    memset(p->rewards, 0, c->state_count * sizeof *p->rewards);
    p->rewards[state] = 1;
    TRY(optimize(p, LOWER, p->stays[state], 1));
    return optimize(p, UPPER, p->stays[state], 1);
}

/* What each state pays for an axis. Most axes move the rates of one state only, whose stay then
 * serves them all, and for every reward. */
static fmss_status gather_slope(policy_solver *p, const interval *paid, interval *out,
                                size_t stride)
{
    const size_t n = p->c->state_count;
    size_t payer = 0;
    size_t count = 0;
    for (size_t s = 0; s < n; s++)
        if (trend_of_slope(paid[s]) != FLAT) {
            payer = s;
            count++;
        }
    if (count == 1)
        TRY(find_stays(p, payer));
    for (size_t s = 0; count <= 1 && s < n; s++)
        out[s * stride] = count == 0 ? paid[0] : finite_product(p->stays[payer][s], paid[payer]);
    for (side end = LOWER; count > 1 && end <= UPPER; end++) {
        for (size_t s = 0; s < n; s++)
            p->rewards[s] = interval_end(paid[s], end);
        TRY(optimize(p, end, out, stride));
    }
    return FMSS_OK;
}

static void list_payments(const policy_solver *p, const sloped_matrix *values, interval *paid)
{
    const imprecise_chain *c = p->c;
    for (size_t part = FIRST_SLOPE; p->recurs && part < values->width; part++)
        for (size_t s = 0; s < c->state_count; s++)
            paid[(part - FIRST_SLOPE) * c->state_count + s] = sloped_at(values, s, 0)[part];
    for (const chain_link *l = c->links.items; l < c->links.items + c->links.count; l++) {
        const boxed_rate *rate = &c->rates[l->move];
        const interval worth = finite_product(worth_of(p, l), interval_point(l->units));
        for (size_t i = 0; i < rate->slope_count; i++) {
            interval *sum = &paid[rate->slopes[i].axis * c->state_count + l->from];
            *sum = interval_add(*sum, finite_product(rate->slopes[i].slope, worth));
        }
    }
}

/* For the solver's rewards and worths. */
static fmss_status fill_column(policy_solver *p, const sloped_matrix *values)
{
    imprecise_chain *c = p->c;
    interval *paid = NULL;
    ALLOCATE(paid, c->axes.count * c->state_count, c->scratch, c->error);
    p->tolerance = FOR_VALUES;
    TRY(go_to_centre(p));
    TRY(evaluate(p));
    list_payments(p, values, paid);
    note_values(p, LOWER, values->entries + AT_CENTRE, values->width);
    note_values(p, UPPER, values->entries + AT_CENTRE, values->width);
    for (side end = LOWER; end <= UPPER; end++)
        TRY(optimize(p, end, values->entries + OVER_BOX, values->width));
    p->worths = NULL;
    p->tolerance = FOR_SLOPES;
    for (size_t part = FIRST_SLOPE; p->bounded && part < values->width; part++)
        TRY(gather_slope(p, paid + (part - FIRST_SLOPE) * c->state_count, values->entries + part,
                         values->width));
    return FMSS_OK;
}

/* ---- The root -------------------------------------------------------------------------------- */

static bool is_cut(const policy_solver *p, const chain_link *l)
{
    return l->to == p->root || p->final[l->to] || p->final[l->from];
}

static fmss_status cut_at(policy_solver *p, size_t root)
{
    imprecise_chain *c = p->c;
    const chain_link *links = c->links.items;
    transition *kept = NULL;
    uint32_t *first = NULL;
    p->root = root;
    ALLOCATE(kept, c->links.count, c->of_box, c->error);
    ALLOCATE(first, c->state_count + 2, c->of_box, c->error);
    for (size_t k = 0; k < c->links.count; k++)
        first[links[k].to + 2] += !is_cut(p, &links[k]);
    for (size_t s = 0; s < c->state_count; s++)
        first[s + 2] += first[s + 1];
    for (size_t k = 0; k < c->links.count; k++)
        if ((p->places[k] = is_cut(p, &links[k]) ? CUT : first[links[k].to + 1]++) != CUT)
            kept[p->places[k]] = (transition){links[k].from, links[k].to};
    p->q = (generator){c->state_count, first[c->state_count], kept, first, .watch = NULL};
    TRY(generator_allocate(&p->q, c->of_box, c->error));
    TRY(gathering_open(&p->q, root, c->of_box, &p->solver, c->error));
    p->q.watch = p->solver.iterates ? c->watch : NULL;
    p->bounded = imprecise_affords(c, FEWEST_POLICIES * gathering_work(&p->solver));
    return FMSS_OK;
}

static size_t greatest_open(const policy_solver *p, const double *sizes)
{
    size_t best = 0;
    for (size_t s = 1; s < p->c->state_count; s++)
        best = !p->final[s] && (p->final[best] || sizes[s] > sizes[best]) ? s : best;
    return best;
}

/* Any state that all lead to will do, until an excursion from it shows a far likelier one. */
static fmss_status choose_root(policy_solver *p)
{
    const size_t n = p->c->state_count;
    double *stays = p->gathered;
    for (size_t s = 0; s < n; s++)
        stays[s] = sloped_at(&p->c->start, 0, s)->high;
    size_t root = greatest_open(p, stays);
    for (size_t tries = 1; !ends_every_excursion(p, root); tries++) {
        p->may_stall = !p->recurs;
        if (p->may_stall)
            return cut_at(p, root);
        if (tries == n || tries == MOST_ROOTS)
            return FMSS_OK;
        root = (root + n - 1) % n;
    }
    TRY(cut_at(p, root));
    for (size_t moves = 0; p->bounded && (moves == 0 || (p->solver.iterates && moves < MOST_ROOTS));
         moves++) {
        TRY(go_to_centre(p));
        TRY(gathering_stays(&p->solver, stays));
        charge(p);
        const size_t best = greatest_open(p, stays);
        if (!(stays[best] > FAR_LIKELIER * stays[p->root] && ends_every_excursion(p, best)))
            break;
        TRY(cut_at(p, best));
    }
    return FMSS_OK;
}

static fmss_status open_solver(imprecise_chain *c)
{
    const size_t n = c->state_count;
    arena_reset(c->scratch);
    if (c->policies != NULL)
        return FMSS_OK;
    ALLOCATE(c->policies, 1, c->of_box, c->error);
    policy_solver *p = c->policies;
    p->c = c;
    ALLOCATE(p->final, 2 * n, c->of_box, c->error);
    ALLOCATE(p->places, c->links.count, c->of_box, c->error);
    ALLOCATE(p->stays, n, c->of_box, c->error);
    ALLOCATE(p->rewards, 7 * n + c->links.count, c->of_box, c->error);
    p->marks = p->final + n;
    p->gathered = p->rewards + n;
    p->lengths = p->gathered + n;
    p->biases = p->lengths + n;
    p->noises = p->biases + n;
    p->doubts = p->noises + n;
    p->length_doubts = p->doubts + n;
    p->rates = p->length_doubts + n;
    find_final_states(p);
    return isfinite(imprecise_pace(c)) ? choose_root(p) : FMSS_OK;
}

fmss_status policy_limit(imprecise_chain *c, const sloped_matrix *values, bool *bounded)
{
    double *worths = NULL;
    TRY(open_solver(c));
    policy_solver *p = c->policies;
    ALLOCATE(worths, c->state_count, c->scratch, c->error);
    for (size_t s = 0; s < c->state_count; s++) {
        worths[s] = sloped_at(values, s, 0)->low;
        p->rewards[s] = p->recurs ? worths[s] : 0;
    }
    p->worths = p->recurs ? NULL : worths;
    if (p->bounded && !p->may_stall)
        TRY(fill_column(p, values));
    *bounded = p->bounded && !p->may_stall;
    return FMSS_OK;
}

/* The greatest rates lead every state to a failure, and so does each policy that is quicker. */
static fmss_status find_shortest_life(policy_solver *p, const sloped_matrix *values)
{
    for (size_t k = 0; k < p->c->links.count; k++)
        p->rates[k] = range_of(p, &p->c->links.items[k]).high;
    memset(values->entries, 0, sloped_size(values) * sizeof *values->entries);
    p->tolerance = FOR_VALUES;
    TRY(factor(p));
    TRY(optimize(p, LOWER, values->entries + OVER_BOX, values->width));
    for (size_t s = 0; s < values->rows; s++)
        sloped_at(values, s, 0)->high = sloped_at(values, s, 0)->low;
    return FMSS_OK;
}

fmss_status policy_life(imprecise_chain *c, const sloped_matrix *values, life_finding *found)
{
    TRY(open_solver(c));
    policy_solver *p = c->policies;
    for (size_t s = 0; s < c->state_count; s++)
        p->rewards[s] = 1;
    p->worths = NULL;
    if (p->bounded && !p->traps)
        TRY((p->may_stall ? find_shortest_life : fill_column)(p, values));
    *found = !p->bounded || p->traps ? LIFE_UNKNOWN : p->may_stall ? LIFE_AT_LEAST : LIFE_BOUNDED;
    return FMSS_OK;
}
