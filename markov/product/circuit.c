#include "markov/product/circuit.h"

#include <string.h>

#include "markov/product/census.h"

enum {
    POLL_EVERY = 1 << 16 /* Products. */
};

/* The sum is left unscaled, as a gate has too few addends to carry it out of a double's range. */
static inline void add_product(wide *sum, wide a, wide b)
{
    const double product = a.fraction * b.fraction;
    if (a.scale + b.scale == sum->scale)
        sum->fraction += product;
    else
        *sum = wide_add(wide_scaled(sum->fraction, sum->scale),
                        wide_scaled(product, a.scale + b.scale));
}

static void rescale(const crew_tally *of, wide *slots)
{
    wide *first = slots + of->terms->first;
    for (wide *slot = first, *end = first + tally_slot_count(of); slot < end; slot++)
        *slot = wide_scaled(slot->fraction, slot->scale);
}

static void convolve(tally_term a, tally_term b, size_t first, wide *slots)
{
    for (size_t j = 0; j < b.count; j++) {
        const wide factor = slots[b.first + j];
        for (size_t i = 0; i < a.count; i++)
            add_product(&slots[first + i + j], slots[a.first + i], factor);
    }
}

static void correlate(tally_term a, tally_term b, size_t first, const wide *slots, wide *adjoints)
{
    for (size_t j = 0; j < b.count; j++) {
        const wide factor = slots[b.first + j];
        wide sum = {0, 0};
        for (size_t i = 0; i < a.count; i++) {
            const wide adjoint = adjoints[first + i + j];
            add_product(&adjoints[a.first + i], adjoint, factor);
            add_product(&sum, adjoint, slots[a.first + i]);
        }
        add_product(&adjoints[b.first + j], wide_scaled(sum.fraction, sum.scale), (wide){1, 0});
    }
}

typedef struct gate_runner {
    const product_pass *pass;
    wide *adjoints; /* NULL on the way forward. */
    size_t unpolled;
    wide *powers; /* Room for any census. */
    monitor *watch;
    fmss_error *error;
} gate_runner;

static fmss_status run_gate(gate_runner *run, const crew_tally *out)
{
    const crew_tally *left = &run->pass->circuit->tallies.items[out->left];
    const crew_tally *right = &run->pass->circuit->tallies.items[out->right];
    const uint32_t *entry = out->table;
    for (const tally_term *a = left->terms; a < left->terms + left->term_count; a++) {
        for (const tally_term *b = right->terms; b < right->terms + right->term_count; b++) {
            const tally_term to = out->terms[*entry++];
            const size_t first = to.first + (a->least + b->least - to.least);
            if (run->adjoints == NULL)
                convolve(*a, *b, first, run->pass->slots);
            else
                correlate(*a, *b, first, run->pass->slots, run->adjoints);
            run->unpolled += (size_t)a->count * b->count;
        }
        if (run->unpolled >= POLL_EVERY) {
            run->unpolled = 0;
            TRY(monitor_poll(run->watch, run->error));
        }
    }
    return FMSS_OK;
}

/* A census weighs copies! times the product of x^k / k! over the slots. Its slope by one x has one
 * unit fewer there. */
static wide weigh_census(const gate_runner *run, const slot_census *c, size_t copies, size_t but)
{
    wide weight = run->powers[c->width * (copies + 1)];
    for (size_t i = 0; i < c->width; i++)
        weight = wide_multiply(weight, run->powers[i * (copies + 1) + c->units[i] - (i == but)]);
    return weight;
}

static void fill_powers(const gate_runner *run, const wide *bases, size_t width, size_t copies)
{
    wide *next = run->powers;
    for (size_t i = 0; i < width; i++)
        for (size_t k = 0; k <= copies; k++, next++)
            *next = k == 0 ? wide_from(1)
                           : wide_divide(wide_multiply(next[-1], bases[i]), wide_from((double)k));
    *next = wide_from(1);
    for (size_t k = 2; k <= copies; k++)
        *next = wide_multiply(*next, wide_from((double)k));
}

static fmss_status run_census(const gate_runner *run, const crew_tally *out)
{
    const crew_tally *base = &run->pass->circuit->tallies.items[out->left];
    slot_census c = {tally_slot_count(base), {out->copies}};
    size_t slot = out->terms->first;
    fill_powers(run, run->pass->slots + base->terms->first, c.width, out->copies);
    do {
        if (run->adjoints == NULL)
            run->pass->slots[slot] = weigh_census(run, &c, out->copies, c.width);
        for (size_t i = 0; run->adjoints != NULL && i < c.width; i++)
            if (c.units[i] > 0)
                add_product(&run->adjoints[base->terms->first + i], run->adjoints[slot],
                            weigh_census(run, &c, out->copies, i));
        slot++;
    } while (census_next(&c));
    return monitor_poll(run->watch, run->error);
}

static fmss_status run_tally(gate_runner *run, const crew_tally *out)
{
    return out->table != NULL ? run_gate(run, out)
           : out->copies > 0  ? run_census(run, out)
                              : FMSS_OK;
}

static void weigh_states(product_pass *pass)
{
    const product_circuit *circuit = pass->circuit;
    const crew_tally *whole = &circuit->tallies.items[circuit->whole];
    const wide *factor = circuit->queueing;
    for (size_t t = 0; t < whole->term_count; t++) {
        wide *state = &pass->states[circuit->states[t]];
        for (size_t i = 0; i < whole->terms[t].count; i++)
            *state =
                wide_add(*state, wide_multiply(pass->slots[whole->terms[t].first + i], *factor++));
    }
    for (size_t s = 0; s < circuit->state_count; s++)
        pass->total = wide_add(pass->total, pass->states[s]);
}

fmss_status product_forward(const product_circuit *circuit, const double *weights, monitor *watch,
                            arena *memory, product_pass *out, fmss_error *error)
{
    gate_runner run = {out, .watch = watch, .error = error};
    *out = (product_pass){.circuit = circuit};
    ALLOCATE(out->slots, circuit->slot_count + circuit->state_count + circuit->power_count, memory,
             error);
    out->states = out->slots + circuit->slot_count;
    run.powers = out->states + circuit->state_count;
    for (size_t k = 0; k < circuit->weight_count; k++)
        out->slots[k] = wide_from(weights[k]);
    for (size_t t = 0; t < circuit->tallies.count; t++) {
        const crew_tally *made = &circuit->tallies.items[t];
        TRY(run_tally(&run, made));
        rescale(made, out->slots);
    }
    weigh_states(out);
    return FMSS_OK;
}

fmss_status product_backward(const product_pass *pass, const double *worths, monitor *watch,
                             wide *adjoints, fmss_error *error)
{
    const product_circuit *circuit = pass->circuit;
    const crew_tally *whole = &circuit->tallies.items[circuit->whole];
    const wide *factor = circuit->queueing;
    gate_runner run = {pass, adjoints, .powers = pass->states + circuit->state_count,
                       .watch = watch, .error = error};
    memset(adjoints, 0, circuit->slot_count * sizeof *adjoints);
    for (size_t t = 0; t < whole->term_count; t++)
        for (size_t i = 0; i < whole->terms[t].count; i++)
            adjoints[whole->terms[t].first + i] =
                wide_multiply(wide_from(worths[circuit->states[t]]), *factor++);
    for (size_t t = circuit->tallies.count; t-- > 0;) {
        const crew_tally *made = &circuit->tallies.items[t];
        rescale(made, adjoints);
        TRY(run_tally(&run, made));
    }
    return FMSS_OK;
}
