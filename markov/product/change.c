/* Each form is set against the *least*, which has the lesser of each weight and the larger crews.
 * What it has beyond that is a polynomial with no negative coefficient, in the least weights and in
 * what is added to them. Let x and y be the shares of its whole weight that this gives to the
 * states below a cut and to the others, and p the least form's chance to be below. That chance then
 * rises by x (1 - p) - y p.
 *
 * A share lies between its numerator at one corner over its divisor at the other. The two grow
 * together, though. Over the sum of a unit's weights, each still rises with those of its worst
 * states, if the numerator is of the lower states or of all. So that much of the growth cancels. */
#include "markov/product/change.h"

#include <string.h>

#include "solver/range.h"

/* The share of a sum of weights that rounding may take. */
static const double ROUNDING = 1e-13;

static const interval SHARES = {0, 1};

/* ---- What they have in common ---------------------------------------------------------------- */

static bool tallies_are_equal(const product_circuit *of, const crew_tally *a, const crew_tally *b)
{
    const crew_tally *all = of->tallies.items;
    return a->term_count == b->term_count && a->left == b->left && a->right == b->right &&
           a->copies == b->copies && (a->table == NULL) == (b->table == NULL) &&
           memcmp(a->terms, b->terms, a->term_count * sizeof *a->terms) == 0 &&
           (a->table == NULL ||
            memcmp(a->table, b->table,
                   all[a->left].term_count * all[a->right].term_count * sizeof *a->table) == 0);
}

bool product_circuits_are_alike(const product_circuit *a, const product_circuit *b)
{
    const crew_tally *tallies = a->tallies.items;
    bool same = a->tallies.count == b->tallies.count && a->members.count == b->members.count &&
                a->whole == b->whole && a->pool_count == b->pool_count;
    for (size_t t = 0; same && t < a->tallies.count; t++)
        same = tallies_are_equal(a, &tallies[t], &b->tallies.items[t]);
    for (size_t m = 0; same && m < a->members.count; m++) {
        const product_member one = a->members.items[m];
        same = one.states == b->members.items[m].states &&
               memcmp(one.pools, b->members.items[m].pools,
                      tallies[one.states].term_count * sizeof *one.pools) == 0;
    }
    return same &&
           memcmp(a->states, b->states, tallies[a->whole].term_count * sizeof *a->states) == 0;
}

trend product_crews_trend(const product_circuit *from, const product_circuit *to)
{
    trend all = FLAT;
    for (size_t p = 0; p < from->pool_count; p++)
        all = trend_join(all, trend_of_slope(interval_point(to->crews[p] - from->crews[p])));
    return all;
}

/* ---- Over a box ------------------------------------------------------------------------------ */

typedef struct change_box {
    const product_change *change;
    const product_circuit *least;
    interval *weights, *added[2]; /* Those of the least, and what each form adds to them. */
    monitor *watch;
    arena *scratch;
    fmss_error *error;
} change_box;

static fmss_status enclose_weights(const change_box *b, const tape *law, const interval *box,
                                   interval **out)
{
    interval *inputs = NULL;
    TRY(tape_box(law, box, b->scratch, &inputs, b->error));
    ALLOCATE(*out, law->output_count + law->scratch_size, b->scratch, b->error);
    tape_enclose(law, inputs, *out + law->output_count, *out);
    return FMSS_OK;
}

static fmss_status split_weights(change_box *b, const interval *box)
{
    TRY(enclose_weights(b, &b->change->from->law, box, &b->added[0]));
    TRY(enclose_weights(b, &b->change->to->law, box, &b->added[1]));
    ALLOCATE(b->weights, b->least->weight_count, b->scratch, b->error);
    for (size_t k = 0; k < b->least->weight_count; k++) {
        const interval from = interval_not_negative(b->added[0][k]);
        const interval to = interval_not_negative(b->added[1][k]);
        const interval ratio = b->change->ratios[k];
        interval rise = interval_subtract(to, from);
        if (isfinite(ratio.high))
            rise = interval_meet(
                rise, interval_multiply(from, interval_subtract(ratio, interval_point(1))));
        b->weights[k] = (interval){lesser(from.low, to.low), lesser(from.high, to.high)};
        b->added[0][k] = interval_not_negative(interval_negate(rise));
        b->added[1][k] = interval_not_negative(rise);
    }
    return FMSS_OK;
}

/* The growth that cancels. What is added has one unit's weights fewer, where that unit changes. */
static fmss_status common_growth(const change_box *b, const interval *added, wide *out)
{
    const product_circuit *circuit = b->least;
    size_t *units = NULL; /* How often the whole has each tally. */
    ALLOCATE(units, circuit->tallies.count, b->scratch, b->error);
    units[circuit->whole] = 1;
    for (size_t t = circuit->tallies.count; t-- > 0;) {
        const crew_tally *made = &circuit->tallies.items[t];
        units[made->left] += units[t] * (made->table != NULL ? 1 : made->copies);
        units[made->right] += made->table != NULL ? units[t] : 0;
    }
    *out = wide_from(1);
    for (size_t m = 0; m < circuit->members.count; m++) {
        const size_t own = circuit->members.items[m].states;
        const crew_tally *states = &circuit->tallies.items[own];
        double least = 0;
        double growth = 0;
        bool changes = false;
        for (size_t k = states->terms->first; k < states->terms->first + states->term_count; k++) {
            const interval weight = b->weights[k];
            least += added[k].high + (b->change->is_worst[k] ? weight.low : weight.high);
            growth += b->change->is_worst[k] ? weight.high - weight.low : 0;
            changes = changes || added[k].high > 0;
        }
        for (size_t unit = changes; unit < units[own]; unit++)
            *out = wide_multiply(*out, wide_from(1 + growth / least));
    }
    return FMSS_OK;
}

/* Of the states below each cut, of those from it on, and of all, at one corner. */
typedef struct corner_sums {
    wide *below, *above, total;
} corner_sums;

static fmss_status sum_at_corner(const change_box *b, const product_circuit *circuit,
                                 const interval *added, side end, corner_sums *out)
{
    const size_t count = circuit->state_count;
    double *weights = NULL;
    product_pass pass;
    ALLOCATE(weights, circuit->weight_count, b->scratch, b->error);
    ALLOCATE(out->below, count + 1, b->scratch, b->error);
    ALLOCATE(out->above, count + 1, b->scratch, b->error);
    for (size_t k = 0; k < circuit->weight_count; k++)
        weights[k] =
            interval_end(b->weights[k], end) + (added == NULL ? 0 : interval_end(added[k], end));
    TRY(product_forward(circuit, weights, b->watch, b->scratch, &pass, b->error));
    for (size_t s = 0, back = count - 1; s < count; s++, back--) {
        out->below[s + 1] = wide_add(out->below[s], pass.states[s]);
        out->above[back] = wide_add(out->above[back + 1], pass.states[back]);
    }
    out->total = pass.total;
    return FMSS_OK;
}

/* One end of (more - less) / divisor. */
static double share_beyond(wide more, wide less, wide divisor, side end)
{
    const double kept = wide_is_zero(more) ? 0 : wide_value(wide_divide(less, more));
    const double beyond = greater(0, 1 - kept + (end == LOWER ? -ROUNDING : ROUNDING));
    return lesser(1, wide_value(wide_divide(wide_multiply(more, wide_from(beyond)), divisor)));
}

/* At both corners. */
typedef struct form_sums {
    corner_sums least[2], form[2];
    wide growth;
} form_sums;

static wide divisor_for(const corner_sums corners[2], wide growth, side end)
{
    return end == UPPER ? wide_multiply(corners[LOWER].total, growth)
                        : wide_divide(corners[UPPER].total, growth);
}

static interval rise_below(const form_sums *sums, size_t cut)
{
    double p[2];
    double x[2];
    double y[2];
    for (side end = LOWER; end <= UPPER; end++) {
        const corner_sums *least = &sums->least[end];
        const corner_sums *form = &sums->form[end];
        p[end] = share_beyond(least->below[cut], wide_from(0),
                              divisor_for(sums->least, sums->growth, end), end);
        x[end] = share_beyond(form->below[cut], least->below[cut],
                              divisor_for(sums->form, sums->growth, end), end);
        y[end] =
            share_beyond(form->above[cut], least->above[cut], sums->form[opposite(end)].total, end);
    }
    return (interval){x[LOWER] * (1 - p[UPPER]) - y[UPPER] * p[UPPER],
                      x[UPPER] * (1 - p[LOWER]) - y[LOWER] * p[LOWER]};
}

/* Adds what one form differs by from the least, whose sums it leaves for the other form. */
static fmss_status add_form(const change_box *b, bool is_changed, trend crews, form_sums *sums,
                            interval *rises)
{
    const product_circuit *circuit = (is_changed ? b->change->to : b->change->from)->detail;
    const interval *added = b->added[is_changed];
    bool differs = crews == (is_changed ? FALLING : RISING);
    for (size_t k = 0; k < circuit->weight_count; k++)
        differs = differs || added[k].high > 0;
    if (!differs)
        return FMSS_OK;
    TRY(common_growth(b, added, &sums->growth));
    for (side end = LOWER; end <= UPPER; end++) {
        if (sums->least[end].below == NULL)
            TRY(sum_at_corner(b, b->least, NULL, end, &sums->least[end]));
        TRY(sum_at_corner(b, circuit, added, end, &sums->form[end]));
    }
    for (size_t s = 1; s < circuit->state_count; s++)
        rises[s] = (is_changed ? interval_subtract : interval_add)(rises[s], rise_below(sums, s));
    return FMSS_OK;
}

fmss_status product_enclose_change(const product_change *change, const interval *box,
                                   monitor *watch, arena *scratch, interval *rises,
                                   fmss_error *error)
{
    const trend crews = product_crews_trend(change->from->detail, change->to->detail);
    change_box b = {change, (crews == RISING ? change->to : change->from)->detail, .watch = watch,
                    .scratch = scratch, .error = error};
    form_sums sums = {0};
    double all = 0;
    TRY(split_weights(&b, box));
    for (size_t k = 0; k < b.least->weight_count; k++)
        all += b.weights[k].high + b.added[0][k].high + b.added[1][k].high;
    const bool is_known = crews != MIXED && isfinite(all);
    for (size_t s = 1; s < b.least->state_count; s++)
        rises[s] = is_known ? interval_point(0) : interval_subtract(SHARES, SHARES);
    for (size_t c = 0; is_known && c < 2; c++)
        TRY(add_form(&b, c == 1, crews, &sums, rises));
    return FMSS_OK;
}
