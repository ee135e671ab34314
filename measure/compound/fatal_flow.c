#include "measure/compound/fatal_flow.h"

#include <string.h>

#include "base/count.h"
#include "base/number.h"
#include "markov/renewal/process.h"
#include "measure/compound/law_enclosure.h"

enum {
    CORNER_INPUTS = 16,
    VERTEX_PRODUCTS = 1 << 22,
    THOROUGH_PRODUCTS = 1 << 20 /* In one pass, times the axes. */
};

static const double NOISE = 1e-11;

/* Stands in for a probability of 0, so that a product can be divided by it again. */
static const double LEAST_CHANCE = 1e-100;

/* Of a module, or of several in series. */
typedef struct reliance {
    double availability, frequency;
} reliance;

/* At the last move. */
typedef struct module_flow {
    const joint_space *space;
    double **inputs;         /* Of each group's law. */
    double *chances, *rates; /* For each slot, and for each move. */
    double *probabilities;   /* For each state. */
    reliance own, before;    /* The second is of all earlier modules. */
} module_flow;

typedef struct fatal_flow_evaluator {
    evaluator base;
    const series_modules *modules;
    module_flow *flows;
    size_t when;
    double time; /* NaN until a move has succeeded. */
    arena *moment;
    struct flow_box *enclosed; /* At need. */
} fatal_flow_evaluator;

evaluator flow_evaluator(const measure *f, scope over, size_t cost)
{
    return (evaluator){.of = f,
                       .over = over,
                       .gradient_is_rough = true,
                       .linear = LINEAR_IN_FLOWS,
                       .budget = {lesser_size(1 << CORNER_INPUTS, VERTEX_PRODUCTS / (cost + 16)),
                                  CORNER_INPUTS, THOROUGH_PRODUCTS / (cost + 1)},
                       .cost = (double)cost + 16,
                       .noise = NOISE};
}

fmss_status flow_rates(workspace *w, const process *chain, const double *inputs, size_t when,
                       arena *memory, generator *out)
{
    const instant now = chain_instant(chain, w->times.values[when]);
    const fmss_status status = generator_at_instant(chain, inputs, now, memory, out, w->error);
    if (status == FMSS_OK && is_semi_markov(chain))
        return renewal_rates(w->processes, chain, inputs, when, out, w->error);
    if (status != FMSS_BAD_INPUT || !chain->ages || now.age > 0)
        return status;
    return REFUSE(w->error, NOWHERE,
                  "frequency has no value at t = %s: a rate of \"%s\" is not finite at age 0, as "
                  "with a Weibull shape below 1; ask for times %s",
                  number_text(now.time).text, chain->name,
                  process_is_maintained(chain) ? "between its maintenances" : "above 0");
}

static reliance in_series(reliance a, reliance b)
{
    return (reliance){a.availability * b.availability,
                      a.frequency * b.availability + a.availability * b.frequency};
}

static reliance copies_in_series(reliance one, size_t count)
{
    if (count <= 1)
        return count == 1 ? one : (reliance){1, 0};
    const double others = pow(one.availability, (double)(count - 1));
    return (reliance){others * one.availability, others * one.frequency * (double)count};
}

static double flow_along(const module_flow *m, fatal_move fatal)
{
    return m->probabilities[fatal.state] * fatal.how.units * m->rates[fatal.how.move];
}

static fmss_status open_module(const joint_space *space, scope over, module_flow *out)
{
    fmss_error *error = over.w->error;
    out->space = space;
    ALLOCATE(out->chances, space->slot_count + space->move_count + space->state_count, over.memory,
             error);
    out->rates = out->chances + space->slot_count;
    out->probabilities = out->rates + space->move_count;
    ALLOCATE(out->inputs, space->groups.count, over.memory, error);
    for (size_t g = 0; g < space->groups.count; g++)
        ALLOCATE(out->inputs[g], space->groups.items[g].chain->law.input_count, over.memory, error);
    return FMSS_OK;
}

static fmss_status move_module(const fatal_flow_evaluator *f, module_flow *m, const double *point,
                               bool later)
{
    workspace *w = f->base.over.w;
    for (size_t g = 0; g < m->space->groups.count; g++) {
        const unit_group group = m->space->groups.items[g];
        generator now;
        if (!tape_gather(&group.chain->law, point, m->inputs[g]) && !later)
            continue;
        TRY(flow_rates(w, group.chain, m->inputs[g], f->when, f->moment, &now));
        TRY(process_probabilities(w->processes, group.chain, m->inputs[g], f->when,
                                  m->chances + group.first_slot, w->error));
        memcpy(m->rates + group.first_move, now.rates, now.transition_count * sizeof *now.rates);
    }
    return space_weigh(m->space, m->chances, f->moment, m->probabilities, w->error);
}

static fmss_status move(evaluator *base, const double *point, size_t when)
{
    fatal_flow_evaluator *f = (fatal_flow_evaluator *)base;
    workspace *w = base->over.w;
    const bool later = f->time != w->times.values[when];
    f->when = when;
    f->time = NAN;
    arena_reset(f->moment);
    for (size_t i = 0; i < f->modules->count; i++)
        TRY(move_module(f, &f->flows[i], point, later));
    f->time = w->times.values[when];
    return monitor_poll(w->watch, w->error);
}

static fmss_status value(evaluator *base, size_t which, interval *out)
{
    const fatal_flow_evaluator *f = (const fatal_flow_evaluator *)base;
    reliance all = {1, 0};
    (void)which;
    for (size_t i = 0; i < f->modules->count; i++) {
        module_flow *m = &f->flows[i];
        reliance own = {0, 0};
        for (size_t state = 0; state < m->space->state_count; state++)
            own.availability += m->probabilities[state];
        for (size_t k = 0; k < m->space->fatal_count; k++)
            own.frequency += flow_along(m, m->space->fatal[k]);
        m->own = own;
        m->before = all;
        all = in_series(all, copies_in_series(own, f->modules->copies[i]));
    }
    *out = interval_point(all.frequency);
    return FMSS_OK;
}

void fatal_flows(evaluator *f, double *out)
{
    const module_flow *m = ((const fatal_flow_evaluator *)f)->flows;
    for (size_t k = 0; k < m->space->fatal_count; k++)
        out[k] = flow_along(m, m->space->fatal[k]);
}

/* ---- The gradient ---------------------------------------------------------------------------- */

/* The slopes of the whole by a module's chances and rates, with `rest` in series with it. */
static fmss_status module_slopes(const fatal_flow_evaluator *f, const module_flow *m, reliance rest,
                                 double *by_chance, double *by_rate)
{
    const joint_space *space = m->space;
    fmss_error *error = f->base.over.w->error;
    double *chances = NULL;
    ALLOCATE(chances, space->slot_count + 2 * space->state_count, f->moment, error);
    double *probabilities = chances + space->slot_count;
    double *exits = probabilities + space->state_count;
    for (size_t slot = 0; slot < space->slot_count; slot++)
        chances[slot] = m->chances[slot] > 0 ? m->chances[slot] : LEAST_CHANCE;
    TRY(space_weigh(space, chances, f->moment, probabilities, error));
    for (size_t k = 0; k < space->fatal_count; k++) {
        const fatal_move fatal = space->fatal[k];
        exits[fatal.state] += fatal.how.units * m->rates[fatal.how.move];
        by_rate[fatal.how.move] +=
            rest.availability * fatal.how.units * m->probabilities[fatal.state];
    }
    for (size_t state = 0; state < space->state_count; state++) {
        const uint32_t *census = space->censuses + state * space->slot_count;
        const double term =
            probabilities[state] * (exits[state] * rest.availability + rest.frequency);
        for (size_t slot = 0; slot < space->slot_count; slot++)
            by_chance[slot] += census[slot] * term;
    }
    for (size_t slot = 0; slot < space->slot_count; slot++)
        by_chance[slot] /= chances[slot];
    return FMSS_OK;
}

static fmss_status pull_back(const fatal_flow_evaluator *f, const process *chain,
                             const double *inputs, const double *by_chance, const double *by_rate,
                             slope_list by)
{
    workspace *w = f->base.over.w;
    double *slopes = NULL;
    double *by_output = NULL;
    generator now;
    ALLOCATE(slopes, chain->law.input_count, f->moment, w->error);
    ALLOCATE(by_output, chain->law.output_count, f->moment, w->error);
    TRY(process_gradient(w->processes, chain, inputs, f->when, by_chance, slopes, w->error));
    slopes_add(by, &chain->law, slopes);
    TRY(flow_rates(w, chain, inputs, f->when, f->moment, &now));
    memcpy(by_output, by_rate, chain->transition_count * sizeof *by_rate);
    tape_gradient(&chain->law, by_output, now.law_scratch, slopes);
    slopes_add(by, &chain->law, slopes);
    return FMSS_OK;
}

static fmss_status add_module_gradient(const fatal_flow_evaluator *f, const module_flow *m,
                                       reliance rest, slope_list by)
{
    const joint_space *space = m->space;
    double *by_chance = NULL;
    ALLOCATE(by_chance, space->slot_count + space->move_count, f->moment, f->base.over.w->error);
    double *by_rate = by_chance + space->slot_count;
    TRY(module_slopes(f, m, rest, by_chance, by_rate));
    for (size_t g = 0; g < space->groups.count; g++) {
        const unit_group group = space->groups.items[g];
        if (slopes_need(by, &group.chain->law))
            TRY(pull_back(f, group.chain, m->inputs[g], by_chance + group.first_slot,
                          by_rate + group.first_move, by));
    }
    return FMSS_OK;
}

/* What one copy of a module is in series with. Going from the last to the first, it keeps `after`.
 */
static reliance rest_of(const fatal_flow_evaluator *f, size_t module, reliance *after)
{
    const module_flow *m = &f->flows[module];
    const size_t copies = f->modules->copies[module];
    const reliance rest =
        in_series(in_series(m->before, *after), copies_in_series(m->own, copies - 1));
    *after = in_series(*after, copies_in_series(m->own, copies));
    return rest;
}

/* It follows the value at the same point. */
static fmss_status gradient(evaluator *base, size_t which, slope_list by)
{
    const fatal_flow_evaluator *f = (const fatal_flow_evaluator *)base;
    reliance after = {1, 0};
    (void)which;
    for (size_t i = f->modules->count; i-- > 0;) {
        const double copies = (double)f->modules->copies[i];
        const reliance rest = rest_of(f, i, &after);
        TRY(add_module_gradient(
            f, &f->flows[i], (reliance){rest.availability * copies, rest.frequency * copies}, by));
    }
    return FMSS_OK;
}

/* ---- The enclosure --------------------------------------------------------------------------- */

/* Its parts are the groups of each module in turn. */
typedef struct flow_box {
    law_box laws;
    fatal_flow_evaluator other; /* The same modules at the centre's rates, under other laws. */
} flow_box;

static fmss_status load_laws(flow_box *b)
{
    const fatal_flow_evaluator *f = &b->other;
    const part_box *p = b->laws.parts;
    for (const module_flow *m = f->flows; m < f->flows + f->modules->count; m++) {
        for (size_t g = 0, slot = 0; g < m->space->groups.count; g++, p++)
            for (size_t s = 0; s < p->count; s++)
                m->chances[slot++] = greater(p->free ? p->law[s] : p->centre[s], LEAST_CHANCE);
        TRY(space_weigh(m->space, m->chances, f->moment, m->probabilities, f->base.over.w->error));
    }
    return FMSS_OK;
}

static fmss_status hold_module(const fatal_flow_evaluator *f, const module_flow *m, reliance rest,
                               law_choice laws, const part_box *p)
{
    double *by_chance = NULL;
    ALLOCATE(by_chance, m->space->slot_count + m->space->move_count, f->moment,
             f->base.over.w->error);
    double *by_rate = by_chance + m->space->slot_count;
    TRY(module_slopes(f, m, rest, by_chance, by_rate));
    for (size_t g = 0; g < m->space->groups.count; g++, p++) {
        const unit_group group = m->space->groups.items[g];
        if (!p->free)
            continue;
        for (size_t s = 0; s < p->count; s++)
            p->held[laws].gains[s] = by_chance[group.first_slot + s] / (double)group.count;
        part_box_level_gains(p, laws);
        for (size_t k = 0; k < group.chain->transition_count; k++)
            p->held[laws].shares[k] =
                by_rate[group.first_move + k] / (double)group.count /
                m->chances[group.first_slot + group.chain->transitions[k].from];
    }
    return FMSS_OK;
}

static fmss_status hold(law_box *base, law_choice laws, double *mean)
{
    flow_box *b = (flow_box *)base;
    fatal_flow_evaluator *f = &b->other;
    const part_box *p = base->parts + base->count;
    reliance after = {1, 0};
    arena_reset(f->moment);
    TRY(load_laws(b));
    TRY(evaluator_end(&f->base, 0, mean));
    for (size_t i = f->modules->count; i-- > 0;) {
        p -= f->flows[i].space->groups.count;
        TRY(hold_module(f, &f->flows[i], rest_of(f, i, &after), laws, p));
    }
    return FMSS_OK;
}

static fmss_status open_box(fatal_flow_evaluator *f)
{
    const scope over = f->base.over;
    LIST(part_box) parts = {0};
    ALLOCATE(f->enclosed, 1, over.memory, over.w->error);
    fatal_flow_evaluator *other = &f->enclosed->other;
    *other = *f;
    ALLOCATE(other->flows, f->modules->count, over.memory, over.w->error);
    for (size_t i = 0; i < f->modules->count; i++) {
        const module_flow *m = &f->flows[i];
        TRY(open_module(m->space, over, &other->flows[i]));
        other->flows[i].rates = m->rates;
        for (size_t g = 0; g < m->space->groups.count; g++) {
            const unit_group group = m->space->groups.items[g];
            part_box next;
            part_box_open(group.chain, group.count * f->modules->copies[i], NULL,
                          m->chances + group.first_slot, over, &next);
            APPEND(parts, next, over.memory, over.w->error);
        }
    }
    f->enclosed->laws =
        (law_box){parts.count, parts.items,       f->base.of->limits,      true,
                  hold,        10 * f->base.cost, arena_nest(over.memory), .free_units = 0};
    return f->enclosed->laws.scratch == NULL ? OUT_OF_MEMORY(over.w->error) : FMSS_OK;
}

static fmss_status enclose(evaluator *base, size_t which, enclosure *out)
{
    fatal_flow_evaluator *f = (fatal_flow_evaluator *)base;
    (void)which;
    if (f->enclosed == NULL)
        TRY(open_box(f));
    return law_box_enclose(&f->enclosed->laws, f->time, out);
}

/* ---- Opening --------------------------------------------------------------------------------- */

fmss_status fatal_flow_open(const measure *f, const series_modules *modules, size_t reading_count,
                            const part_reading *readings, scope over, evaluator **out)
{
    fatal_flow_evaluator *own = NULL;
    size_t cost = 0;
    ALLOCATE(own, 1, over.memory, over.w->error);
    ALLOCATE(own->flows, modules->count, over.memory, over.w->error);
    for (size_t i = 0; i < modules->count; i++) {
        TRY(open_module(&modules->spaces[i], over, &own->flows[i]));
        cost += modules->spaces[i].state_count * modules->spaces[i].slot_count;
    }
    own->base = flow_evaluator(f, over, cost);
    own->base.move = move;
    own->base.value = value;
    own->base.gradient = gradient;
    own->base.enclose = enclose;
    own->base.reading_count = reading_count;
    own->base.readings = readings;
    own->modules = modules;
    own->time = NAN;
    own->moment = arena_nest(over.memory);
    *out = &own->base;
    return own->moment == NULL ? OUT_OF_MEMORY(over.w->error) : FMSS_OK;
}
