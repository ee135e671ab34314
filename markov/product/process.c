/* An expected worth is a ratio F = N / D of polynomials in the weights. With t its value at the
 * centre of a box, F - t = (P - Q) / D, where P sums the states that are worth more than t by their
 * excess, and Q the others by their lack. P - Q is 0 at the centre. No coefficient of P, Q or D is
 * negative, so they and all their slopes lie between their values at the two extreme corners. */
#include "markov/product/process.h"

#include "expr/cone.h"
#include "markov/imprecise/boxed.h"
#include "markov/product/proof.h"
#include "markov/unproved.h"

/* That take as long as one of wide numbers, and as one step of a law over a box. */
static const double PRODUCTS_A_WIDE = 3;
static const double PRODUCTS_A_STEP = 40;

static const product_circuit *circuit_of(const process *source)
{
    return source->detail;
}

static double work(const process *source)
{
    const product_circuit *circuit = circuit_of(source);
    return 100 + PRODUCTS_A_WIDE * (double)(circuit->cost + circuit->slot_count);
}

/* A difference that stands in for a slope may step just past a rate's limits. */
static double usable(double weight)
{
    return weight > 0 ? lesser(weight, DBL_MAX) : 0;
}

static double share(wide part, wide whole)
{
    return wide_value(wide_divide(part, whole));
}

static double mean_of(const product_pass *pass, const double *worths)
{
    double mean = 0;
    for (size_t s = 0; s < pass->circuit->state_count; s++)
        mean += worths[s] * share(pass->states[s], pass->total);
    return mean;
}

/* Room to differentiate P or Q. */
typedef struct excess_pass {
    const double *worths;
    double mean;
    double *excesses;
    wide *adjoints;
    monitor *watch;
    fmss_error *error;
} excess_pass;

static fmss_status excess_open(const product_circuit *circuit, arena *memory, excess_pass *e)
{
    ALLOCATE(e->excesses, circuit->state_count, memory, e->error);
    e->adjoints = arena_take(memory, circuit->slot_count, sizeof *e->adjoints);
    return e->adjoints == NULL ? OUT_OF_MEMORY(e->error) : FMSS_OK;
}

/* Leaves the slopes of P, or of Q for the lower side, in the adjoints. */
static fmss_status differentiate(const excess_pass *e, const product_pass *pass, side beyond)
{
    for (size_t s = 0; s < pass->circuit->state_count; s++)
        e->excesses[s] = usable(beyond == UPPER ? e->worths[s] - e->mean : e->mean - e->worths[s]);
    return product_backward(pass, e->excesses, e->watch, e->adjoints, e->error);
}

/* ---- At a point ------------------------------------------------------------------------------ */

/* `*law` has the law's outputs, and then its scratch. */
static fmss_status run_at(process_solver *solver, const process *source, const double *point,
                          size_t when, double **law, product_pass *out, fmss_error *error)
{
    const size_t count = source->law.output_count;
    if (solver->times[when] != FMSS_STEADY)
        return REFUSE(error, NOWHERE, "the product form of \"%s\" holds in the steady state alone",
                      source->name);
    ALLOCATE(*law, count + source->law.scratch_size, &solver->scratch, error);
    tape_evaluate(&source->law, point, *law + count, *law);
    for (size_t k = 0; k < count; k++)
        (*law)[k] = usable((*law)[k]);
    return product_forward(circuit_of(source), *law, solver->watch, &solver->scratch, out, error);
}

static fmss_status probabilities(process_solver *solver, const process *source, const double *point,
                                 size_t when, double *out, fmss_error *error)
{
    double *law = NULL;
    product_pass pass;
    TRY(run_at(solver, source, point, when, &law, &pass, error));
    for (size_t s = 0; s < source->state_count; s++)
        out[s] = share(pass.states[s], pass.total);
    return FMSS_OK;
}

static fmss_status gradient(process_solver *solver, const process *source, const double *point,
                            size_t when, const double *worths, double *out, fmss_error *error)
{
    double *law = NULL;
    product_pass pass;
    TRY(run_at(solver, source, point, when, &law, &pass, error));
    excess_pass e = {worths, mean_of(&pass, worths), .watch = solver->watch, .error = error};
    TRY(excess_open(pass.circuit, &solver->scratch, &e));
    TRY(differentiate(&e, &pass, UPPER));
    for (size_t k = 0; k < source->law.output_count; k++)
        law[k] = share(e.adjoints[k], pass.total);
    TRY(differentiate(&e, &pass, LOWER));
    for (size_t k = 0; k < source->law.output_count; k++)
        law[k] = without_residue(law[k] - share(e.adjoints[k], pass.total), law[k]);
    tape_gradient(&source->law, law, law + source->law.output_count, out);
    return FMSS_OK;
}

/* ---- Over a box ------------------------------------------------------------------------------ */

typedef struct product_box {
    bool bounded; /* Every weight is. Else the rest means nothing. */
    interval *weights, *scratch;
    product_pass centre, corners[2];

    excess_pass excess;
    interval *sides[2]; /* The slopes of Q and of P by each weight, over the least D. */
    tape_cone cone;
    interval *by_cone, *by_input;
} product_box;

static fmss_status run_corners(const boxed_process *b, product_box *p)
{
    const tape *law = &b->source->law;
    const product_circuit *circuit = circuit_of(b->source);
    double *weights = NULL;
    ALLOCATE(weights, law->output_count + law->scratch_size, b->box_memory, b->error);
    tape_evaluate(law, b->centre, weights + law->output_count, weights);
    for (size_t k = 0; k < law->output_count; k++) {
        weights[k] = usable(weights[k]);
        p->weights[k] = interval_hull(p->weights[k], interval_point(weights[k]));
    }
    TRY(product_forward(circuit, weights, b->watch, b->box_memory, &p->centre, b->error));
    for (side end = LOWER; end <= UPPER; end++) {
        for (size_t k = 0; k < law->output_count; k++)
            weights[k] = usable(interval_end(p->weights[k], end));
        TRY(product_forward(circuit, weights, b->watch, b->box_memory, &p->corners[end], b->error));
    }
    return FMSS_OK;
}

static fmss_status open_box(boxed_process *b)
{
    const tape *law = &b->source->law;
    product_box *p = NULL;
    ALLOCATE(p, 1, b->box_memory, b->error);
    ALLOCATE(p->weights, 3 * law->output_count + 2 * law->input_count + law->scratch_size,
             b->box_memory, b->error);
    p->sides[LOWER] = p->weights + law->output_count;
    p->sides[UPPER] = p->sides[LOWER] + law->output_count;
    p->by_cone = p->sides[UPPER] + law->output_count;
    p->by_input = p->by_cone + law->input_count;
    p->scratch = p->by_input + law->input_count;
    p->excess = (excess_pass){.watch = b->watch, .error = b->error};
    TRY(excess_open(circuit_of(b->source), b->box_memory, &p->excess));
    TRY(cone_open(law, b->box_memory, &p->cone, b->error));
    tape_enclose(law, b->box, p->scratch, p->weights);
    p->bounded = true;
    for (size_t k = 0; k < law->output_count; k++)
        p->bounded = p->bounded && isfinite(p->weights[k].high);
    if (p->bounded)
        TRY(run_corners(b, p));
    b->work += 3 * work(b->source) + PRODUCTS_A_STEP * (double)law->step_count;
    b->of_box = p;
    return FMSS_OK;
}

/* The mean where the states beyond `mean` have their greatest weights, and the rest their least. */
static double leaning_mean(const product_box *p, const double *worths, double mean, side end)
{
    wide total = {0, 0};
    wide sums[2] = {{0, 0}, {0, 0}};
    for (size_t s = 0; s < p->centre.circuit->state_count; s++) {
        const bool beyond = end == UPPER ? worths[s] > mean : worths[s] < mean;
        const wide weight = p->corners[beyond ? UPPER : LOWER].states[s];
        wide *sum = &sums[worths[s] > 0];
        total = wide_add(total, weight);
        *sum = wide_add(*sum, wide_multiply(weight, wide_from(usable(fabs(worths[s])))));
    }
    return share(sums[1], total) - share(sums[0], total);
}

/* Dinkelbach's iteration. Each step takes some state out of those that lie beyond. */
static double furthest_mean(const product_box *p, const double *worths, double mean, side end)
{
    for (;;) {
        const double next = leaning_mean(p, worths, mean, end);
        if (!(end == UPPER ? next > mean : next < mean))
            return mean;
        mean = next;
    }
}

static fmss_status enclose_sides(const product_box *p)
{
    const wide least = p->corners[LOWER].total;
    for (side beyond = LOWER; beyond <= UPPER; beyond++)
        for (side end = LOWER; end <= UPPER; end++) {
            TRY(differentiate(&p->excess, &p->corners[end], beyond));
            for (size_t k = 0; k < p->centre.circuit->weight_count; k++)
                *(end == LOWER ? &p->sides[beyond][k].low : &p->sides[beyond][k].high) =
                    share(p->excess.adjoints[k], least);
        }
    return FMSS_OK;
}

static void pull_back(const boxed_process *b, product_box *p, interval *by_axis)
{
    const tape *law = &b->source->law;
    const tape *weight = &p->cone.program;
    const interval shrinking = {share(p->corners[LOWER].total, p->corners[UPPER].total), 1};
    for (size_t i = 0; i < law->input_count; i++)
        p->by_input[i] = interval_point(0);
    for (size_t k = 0; k < law->output_count; k++) {
        if (p->weights[k].low == p->weights[k].high)
            continue;
        const interval slope = isfinite(p->sides[UPPER][k].high + p->sides[LOWER][k].high)
                                   ? interval_subtract(p->sides[UPPER][k], p->sides[LOWER][k])
                                   : WHOLE_LINE;
        cone_cut(&p->cone, k, p->scratch);
        tape_slopes(weight, 0, p->cone.ranges, p->by_cone);
        for (size_t i = 0; i < weight->input_count; i++) {
            interval *sum = &p->by_input[weight->unknowns[i]];
            *sum = interval_add(*sum, interval_multiply(slope, p->by_cone[i]));
        }
    }
    for (size_t i = 0; i < law->input_count; i++)
        if (b->box[i].low < b->box[i].high)
            *by_axis++ = interval_multiply(p->by_input[i], shrinking);
}

static fmss_status expect(boxed_process *b, const expected_worth *wanted, interval *out)
{
    if (wanted->time != FMSS_STEADY)
        return FMSS_OK;
    if (b->of_box == NULL)
        TRY(open_box(b));
    product_box *p = b->of_box;
    if (!p->bounded)
        return FMSS_OK;
    const double mean = mean_of(&p->centre, wanted->worths);
    out[AT_CENTRE] = interval_point(mean);
    out[OVER_BOX] = (interval){furthest_mean(p, wanted->worths, mean, LOWER),
                               furthest_mean(p, wanted->worths, mean, UPPER)};
    b->work += 30 * PRODUCTS_A_WIDE * (double)b->source->state_count;
    if (!wanted->with_slopes)
        return FMSS_OK;
    p->excess.worths = wanted->worths;
    p->excess.mean = mean;
    TRY(enclose_sides(p));
    pull_back(b, p, out + FIRST_SLOPE);
    b->work += 8 * work(b->source);
    return FMSS_OK;
}

static const process_kind PRODUCT_FORM = {
    probabilities, gradient, unproved_enclose, unproved_enclose_slope, product_prove, work, expect};

fmss_status product_process(const char *name, const product_circuit *circuit,
                            const expression_pool *pool, const expr *weights, arena *memory,
                            process *out, fmss_error *error)
{
    *out = (process){&PRODUCT_FORM, name, circuit->state_count, .detail = circuit};
    return process_set_law(pool, circuit->weight_count, weights, memory, out, error);
}

bool is_product_form(const process *source)
{
    return source->kind == &PRODUCT_FORM;
}
