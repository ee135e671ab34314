#include "analysis/gauges.h"

#include "expr/walk.h"
#include "fuzzy/distribution.h"

static const double AT_ZERO = 0;
static const double ABOVE_ZERO = DBL_MIN;

/* The supports, but only the bulk of a random variable. */
static fmss_status likely_box(study *s, interval **box)
{
    ALLOCATE(*box, s->system->unknowns.count, s->memory, s->error);
    for (size_t u = 0; u < s->system->unknowns.count; u++) {
        const unknown *value = &s->system->unknowns.items[u];
        (*box)[u] = value->random != NULL ? value->random->bulk : s->system->numbers[u].support;
    }
    return FMSS_OK;
}

typedef struct narrowing {
    expression_pool *pool;
    const interval *box;
} narrowing;

static bool narrow(void *context, expr e, expression_node node, expr *image)
{
    const narrowing *to = context;
    *image =
        node.op == OP_UNKNOWN ? expression_unknown(to->pool, node.index, to->box[node.index]) : e;
    return node.op == OP_UNKNOWN;
}

/* An enclosure will do, unless a guarded division makes it infinite. */
static fmss_status likely_range(study *s, expr root, interval *range)
{
    expression_pool pool = {.memory = s->memory};
    walk path = {.memory = s->memory};
    interval *box = NULL;
    expr narrowed = 0;
    TRY(likely_box(s, &box));
    TRY(walk_from(&path, &s->system->pool, root, s->error));
    TRY(walk_rewrite(&path, &s->system->pool, &pool, narrow, &(narrowing){&pool, box}, &narrowed,
                     s->error));
    *range = expression_at(&pool, narrowed).range;
    if (isfinite(interval_magnitude(*range)))
        return FMSS_OK;

    expectation_request request = study_request(s, (reward){.root = root}, box, LOWER);
    extreme ends[2];
    for (request.end = LOWER; request.end <= UPPER; request.end++)
        TRY(ugf_extreme(&request, s->memory, &ends[request.end], s->error));
    *range = (interval){ends[LOWER].value, ends[UPPER].value};
    return FMSS_OK;
}

/* The adequacy is below `at` where the shortfall passes -at by more than a tie. */
static fmss_status make_distribution(study *s, expr shortfall, system_measure *out)
{
    const double size =
        interval_magnitude(expression_at(&s->system->pool, s->system->demand).range);
    interval range = {0, 0};
    double *thresholds = NULL;
    if (s->query->at.count == 0)
        TRY(likely_range(s, shortfall, &range));
    TRY(study_at(s, interval_negate(range), &out->at));
    ALLOCATE(thresholds, out->at.count, s->memory, s->error);
    for (size_t k = 0; k < out->at.count; k++) {
        const double at = out->at.values[k];
        thresholds[k] =
            at == 0 ? ABOVE_ZERO : TIE * fabs(at) + 4e-15 * (isfinite(size) ? size : 0) - at;
    }
    out->measured = out->by_thresholds = (reward){shortfall, out->at.count, thresholds, false};
    return FMSS_OK;
}

static fmss_status find_span(study *s, measure_id quantity, double *span)
{
    const compiled_system *source = s->system;
    *span = (double)source->period_count * source->period_length;
    if (source->period_count > 0)
        return FMSS_OK;
    return REFUSE(s->error, source->where,
                  "%s is a sum over the rows of a demand table, and this demand is none; write "
                  "demand: {table: FILE, column: NAME}, or ask for %s",
                  measure_name(quantity),
                  measure_name(quantity == LOLE ? UNAVAILABILITY : DEFICIENCY));
}

fmss_status system_measure_make(study *s, measure_id quantity, system_measure *out)
{
    const compiled_system *source = s->system;
    expression_pool *pool = &s->system->pool;
    const expr adequacy = expression_binary(pool, OP_MARGIN, source->performance, source->demand);
    const expr shortfall = expression_binary(pool, OP_MARGIN, source->demand, source->performance);
    const expr meets = expression_unary(pool, OP_STEP, adequacy);
    *out = (system_measure){.measured.root = source->performance, .limits = {0, 1}, .scale = 1};
    if (quantity == LOLE || quantity == EENS)
        TRY(find_span(s, quantity, &out->scale));
    switch (quantity) {
    case MEAN_AVAILABILITY:
        out->measured.root = meets;
        break;
    case AVAILABILITY:
        out->measured.root = meets;
        out->by_thresholds = (reward){adequacy, 1, &AT_ZERO, false};
        break;
    case UNAVAILABILITY:
    case LOLE:
        /* The mean of a bare 1 - meets would be taken as a difference, and lose a small one. */
        out->measured.root = expression_unary(
            pool, OP_ABS, expression_subtract(pool, expression_constant(pool, 1), meets));
        out->by_thresholds = (reward){shortfall, 1, &ABOVE_ZERO, false};
        break;
    case ADEQUACY_CDF:
        TRY(make_distribution(s, shortfall, out));
        break;
    case DEFICIENCY:
    case EENS:
        out->measured.root =
            expression_binary(pool, OP_MAX, expression_constant(pool, 0), shortfall);
        break;
    default:
        break;
    }
    if (out->measured.threshold_count == 0)
        out->limits = expression_at(pool, out->measured.root).range;
    return expression_status(pool, source->where, s->error);
}

fmss_status system_measure_rows(study *s, assignment wanted, const system_measure *what,
                                const grid *table)
{
    grid_clamp(table, what->limits);
    for (size_t i = 0; i < table->subject_count * table->time_count * table->level_count; i++) {
        table->cells[i].range =
            interval_multiply(table->cells[i].range, interval_point(what->scale));
        table->cells[i].error *= what->scale;
    }
    return study_add_rows(s, (row_set){.quantity = wanted.quantity,
                                       .way = wanted.way,
                                       .subject = "system",
                                       .table = table,
                                       .at = what->at,
                                       .no_level = wanted.way == PROBABILISTIC});
}
