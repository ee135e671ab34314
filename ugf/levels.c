/* The mean of a probability over the levels, as Li, Ding and Zio take it. Terms keep their
 * expressions, and each weighs the share of the levels at which it reaches a threshold. */
#include "ugf/levels.h"

#include "base/sort.h"
#include "expr/envelope.h"
#include "solver/crossing.h"
#include "ugf/compose.h"
#include "ugf/term.h"
#include "ugf/weights.h"

enum {
    MOST_TERMS = 1 << 19,
    MOST_WORK = 1 << 24
};

static const double LEVEL_TOLERANCE = 1e-9;

typedef struct leveller {
    composer *c;
    const fuzzy_number *numbers;
    side end;
    envelope shell;
    size_t threshold_count;
    keyed *thresholds; /* In rising order. */
    weighing sum;

    /* The present term: a formula in the unknowns' ends, or else its own tape, to be searched. */
    tape program;
    bool has_formula;
    interval *box;
    double *inputs, *steps;
} leveller;

static range_end range_end_of(const leveller *l, size_t input)
{
    return l->shell.range_ends.items[l->program.unknowns[input] - l->shell.first_range_end];
}

static fmss_status compile_term(leveller *l, expr value)
{
    composer *c = l->c;
    expr formula = 0;
    arena_reset(&c->raw);
    TRY(envelope_end(&l->shell, value, l->end, &formula, c->error));
    TRY(tape_compile(c->pool, 1, &formula, &c->raw, &l->program, c->error));
    l->has_formula = true;
    for (size_t i = 0; i < l->program.input_count; i++)
        l->has_formula &= expression_at(c->pool, range_end_of(l, i).part).op == OP_UNKNOWN;
    if (!l->has_formula)
        TRY(tape_compile(c->pool, 1, &value, &c->raw, &l->program, c->error));
    ALLOCATE(l->box, l->program.input_count, &c->raw, c->error);
    ALLOCATE(l->inputs, l->program.input_count, &c->raw, c->error);
    ALLOCATE(l->steps, l->program.scratch_size, &c->raw, c->error);
    return monitor_poll(c->watch, c->error);
}

static fmss_status search_term(leveller *l, double alpha, double *value)
{
    composer *c = l->c;
    extreme found;
    for (size_t i = 0; i < l->program.input_count; i++)
        l->box[i] = fuzzy_cut(&l->numbers[l->program.unknowns[i]], alpha);
    arena_reset(&c->scratch);
    TRY(term_extreme(c, &l->program, l->box, l->end, &found, NULL));
    *value = found.safe;
    return composer_spend(c, l->program.step_count, 0);
}

/* The term's end, which falls as `x` goes through the levels from the most favourable one. */
static fmss_status term_at(void *context, double x, double *value, fmss_error *error)
{
    leveller *l = context;
    const double alpha = l->end == UPPER ? x : 1 - x;
    if (!l->has_formula)
        return search_term(l, alpha, value);
    for (size_t i = 0; i < l->program.input_count; i++) {
        const range_end input = range_end_of(l, i);
        const size_t unknown = expression_at(l->c->pool, input.part).index;
        l->inputs[i] = interval_end(fuzzy_cut(&l->numbers[unknown], alpha), input.end);
    }
    tape_evaluate(&l->program, l->inputs, l->steps, value);
    return isfinite(*value) ? FMSS_OK
                            : FAIL(error, FMSS_SOLVER_FAILED, "a state's performance overflows");
}

/* The first threshold above `value`. */
static size_t first_above(const leveller *l, double value)
{
    return count_up_to(l->threshold_count, l->thresholds, value);
}

static fmss_status weigh_term(leveller *l, term value, uint32_t slot)
{
    composer *c = l->c;
    probe best = {0, value.range.high};
    probe worst = {1, value.range.low};
    if (first_above(l, worst.value) < first_above(l, best.value)) {
        TRY(compile_term(l, value.symbol));
        TRY(term_at(l, best.x, &best.value, c->error));
        TRY(term_at(l, worst.x, &worst.value, c->error));
    }
    double passed = 0;
    for (size_t k = first_above(l, best.value); k > first_above(l, worst.value); k--) {
        const double threshold = l->thresholds[k - 1].key;
        double share = 0;
        TRY(find_crossing(term_at, l, threshold, best, worst, LEVEL_TOLERANCE, &share, c->error));
        APPEND(l->sum, ((weighted_slot){slot, share - passed, threshold}), c->memory, c->error);
        passed = share;
    }
    APPEND(l->sum, ((weighted_slot){slot, 1 - passed, worst.value}), c->memory, c->error);
    return FMSS_OK;
}

static fmss_status weigh_levels(leveller *l, const expectation_request *request, expectation *out)
{
    composer *c = l->c;
    const reward measured = request->measured;
    expr root = 0;
    ugf function;
    TRY(composer_open(c, request->unknown_count));
    TRY(walk_from(&c->path, request->pool, measured.root, c->error));
    TRY(walk_rewrite(&c->path, request->pool, c->pool, NULL, NULL, &root, c->error));
    TRY(compose(c, root, (term_role){reward_window(measured), MIXED}, &function));

    TRY(sort_numbers(l->threshold_count, measured.thresholds, c->memory, &l->thresholds, c->error));
    for (uint32_t i = 0; i < function.slots.count; i++)
        TRY(weigh_term(l, function.terms[i], function.slots.first + i));
    out->conflict = c->unproved > 0;
    return weighing_close(c, &l->sum, measured, &out->goal, &out->lengths);
}

fmss_status ugf_mean_over_levels(const expectation_request *request, const fuzzy_number *numbers,
                                 arena *memory, expectation *out, fmss_error *error)
{
    expression_pool pool = {.memory = memory};
    composer c = {.pool = &pool,
                  .budget = MOST_TERMS,
                  .most_terms = request->budget > 0 ? request->budget : MOST_TERMS,
                  .work_left = MOST_WORK,
                  .watch = request->watch,
                  .error = error};
    leveller l = {.c = &c,
                  .numbers = numbers,
                  .end = request->end,
                  .shell = {.pool = &pool, .first_range_end = request->unknown_count},
                  .threshold_count = request->measured.threshold_count};
    *out = (expectation){0};
    const fmss_status status = weigh_levels(&l, request, out);
    composer_close(&c);
    return c.overflowed ? FMSS_OK : status;
}
