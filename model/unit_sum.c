#include "model/unit_sum.h"

#include "solver/range.h"

enum {
    HALVINGS = 60,
    MOST_SLICES = 400, /* For one end of one unknown. */
    MOST_ROUNDS = 32
};

/* A point meets a sum to within the first. An end that misses it by no more than the second stays,
 * so that a tiny probability does not lose its width to the rounding of a large one. */
static const double ROUNDING = 1e-12;
static const double LAST_DIGITS = 2e-15;

static bool has_sum(const system_part *part)
{
    return part->unit_sum && part->used;
}

static bool is_shared(const unknown *value)
{
    return value->in_unit_sum && (value->in_performance || value->users > 1);
}

bool unit_sums_hold_performances(const compiled_system *system)
{
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (system->unknowns.items[u].in_unit_sum && system->unknowns.items[u].in_performance)
            return true;
    return false;
}

/* ---- Narrowing a box ------------------------------------------------------------------------- */

typedef struct narrowed_sum {
    tape sum;
    interval *box; /* Of its inputs. */
    double target; /* 1, or the nearest sum where the box misses that by rounding. */
    arena *scratch;
    fmss_error *error;
} narrowed_sum;

static fmss_status enclose_sum(const narrowed_sum *n, interval *out)
{
    extreme ends[2];
    arena_reset(n->scratch);
    for (side end = LOWER; end <= UPPER; end++)
        TRY(tape_extreme(&n->sum, n->box, end, TO_ENCLOSE, n->scratch, &ends[end], NULL, n->error));
    *out = (interval){ends[LOWER].safe, ends[UPPER].safe};
    return FMSS_OK;
}

/* By how much the sum is proved to miss while one input lies between two values. */
static fmss_status miss_between(const narrowed_sum *n, size_t input, double a, double b,
                                double *miss)
{
    const interval whole = n->box[input];
    interval sum;
    n->box[input] = (interval){lesser(a, b), greater(a, b)};
    TRY(enclose_sum(n, &sum));
    n->box[input] = whole;
    *miss = fabs(interval_clamp(sum, n->target) - n->target);
    return FMSS_OK;
}

/* Cuts off slices in which the sum is missed, and tries a thinner one where it may be met. */
static fmss_status shave(const narrowed_sum *n, size_t input, side end)
{
    interval *cut = &n->box[input];
    double *edge = end == LOWER ? &cut->low : &cut->high;
    const double far = interval_end(*cut, opposite(end));
    double step = (far - *edge) / 2;
    double miss = 0;
    TRY(miss_between(n, input, *edge, *edge, &miss));
    if (miss <= LAST_DIGITS)
        return FMSS_OK;
    for (size_t i = 0; i < MOST_SLICES; i++) {
        const double next = interval_clamp(*cut, *edge + step);
        if (next == *edge)
            break;
        TRY(miss_between(n, input, *edge, next, &miss));
        *edge = miss > 0 ? next : *edge;
        step = miss > 0 ? step : step / 2;
    }
    return FMSS_OK;
}

/* What is left of a cut may be a point but for rounding, and that point is often the peak. */
static interval without_rounding(interval cut, double peak)
{
    const double doubt = 8 * LAST_DIGITS * interval_magnitude(cut);
    if (cut.high - cut.low > doubt)
        return cut;
    return interval_point(fabs(peak - cut.low) <= doubt ? peak : interval_middle(cut));
}

static fmss_status narrow_by(const compiled_system *system, const process *source, interval *box,
                             arena *memory, bool *moved, fmss_error *error)
{
    narrowed_sum n = {.scratch = arena_nest(memory), .error = error};
    interval whole;
    if (n.scratch == NULL)
        return OUT_OF_MEMORY(error);
    TRY(tape_sum(&source->law, source->transition_count, memory, &n.sum, error));
    TRY(tape_box(&n.sum, box, memory, &n.box, error));
    TRY(enclose_sum(&n, &whole));
    n.target = interval_clamp(whole, 1);
    for (size_t i = 0; i < n.sum.input_count; i++) {
        const size_t u = n.sum.unknowns[i];
        if (!is_shared(&system->unknowns.items[u]) || box[u].low == box[u].high)
            continue;
        TRY(shave(&n, i, LOWER));
        TRY(shave(&n, i, UPPER));
        if (interval_contains(n.box[i], box[u]))
            continue;
        box[u] = n.box[i] = without_rounding(n.box[i], fuzzy_peak(&system->numbers[u]));
        *moved = true;
    }
    return FMSS_OK;
}

static bool shares_unknowns(const compiled_system *system, const tape *law)
{
    for (size_t i = 0; i < law->input_count; i++)
        if (is_shared(&system->unknowns.items[law->unknowns[i]]))
            return true;
    return false;
}

fmss_status unit_sums_narrow(const compiled_system *system, interval *box, arena *memory,
                             fmss_error *error)
{
    bool moved = true;
    for (size_t round = 0; moved && round < MOST_ROUNDS; round++) {
        moved = false;
        for (size_t c = 0; c < system->parts.count; c++) {
            const system_part *part = &system->parts.items[c];
            if (has_sum(part) && shares_unknowns(system, &part->process.law))
                TRY(narrow_by(system, &part->process, box, memory, &moved, error));
        }
    }
    return FMSS_OK;
}

/* ---- Finding a point ------------------------------------------------------------------------- */

/* A component's law, on a line from a point to a corner of a box. */
typedef struct line_to_corner {
    const process *source;
    double *from, *to, *at;
    double *outputs, *scratch;
} line_to_corner;

/* By how much the probabilities pass a sum of one, at this share of the way. */
static double excess_at(const line_to_corner *way, double share)
{
    const tape *law = &way->source->law;
    for (size_t i = 0; i < law->input_count; i++)
        way->at[i] = way->from[i] + share * (way->to[i] - way->from[i]);
    tape_evaluate(law, way->at, way->scratch, way->outputs);
    double excess = -1;
    for (size_t k = way->source->transition_count; k < law->output_count; k++)
        excess += way->outputs[k];
    return excess;
}

static fmss_status open_line(const process *source, const double *point, arena *memory,
                             line_to_corner *out, fmss_error *error)
{
    const size_t n = source->law.input_count;
    *out = (line_to_corner){.source = source};
    ALLOCATE(out->from, 3 * n, memory, error);
    ALLOCATE(out->outputs, source->law.output_count, memory, error);
    ALLOCATE(out->scratch, source->law.scratch_size, memory, error);
    out->to = out->from + n;
    out->at = out->to + n;
    for (size_t i = 0; i < n; i++)
        out->from[i] = out->to[i] = point[source->law.unknowns[i]];
    return FMSS_OK;
}

/* Moves the point toward the corner at which the excess, just found, falls most. */
static void mend_sum(const interval *box, const line_to_corner *way, double excess, double *point)
{
    const tape *law = &way->source->law;
    for (size_t k = 0; k < law->output_count; k++)
        way->outputs[k] = k >= way->source->transition_count ? excess : 0;
    tape_gradient(law, way->outputs, way->scratch, way->at);
    for (size_t i = 0; i < law->input_count; i++)
        if (way->at[i] != 0)
            way->to[i] = interval_end(box[law->unknowns[i]], way->at[i] > 0 ? LOWER : UPPER);
    interval shares = {0, 1};
    for (size_t i = 0; i < HALVINGS; i++) {
        const double middle = interval_middle(shares);
        *(excess_at(way, middle) * excess > 0 ? &shares.low : &shares.high) = middle;
    }
    for (size_t i = 0; i < law->input_count; i++)
        point[law->unknowns[i]] = way->at[i];
}

/* A second round only checks, since mending one sum may spoil another that shares an unknown. */
fmss_status unit_sums_meet(const compiled_system *system, const interval *box, arena *memory,
                           double *point, const system_part **missed, fmss_error *error)
{
    const size_t count = system->parts.count;
    *missed = NULL;
    for (size_t turn = 0; turn < 2 * count && *missed == NULL; turn++) {
        const system_part *part = &system->parts.items[turn < count ? turn : turn - count];
        line_to_corner way;
        if (!part->unit_sum || !part->used)
            continue;
        TRY(open_line(&part->process, point, memory, &way, error));
        const double excess = excess_at(&way, 0);
        if (fabs(excess) > 2 * ROUNDING && turn < count)
            mend_sum(box, &way, excess, point);
        else if (fabs(excess) > 2 * ROUNDING)
            *missed = part;
    }
    return FMSS_OK;
}

fmss_status unit_sums_check(const compiled_system *system, const interval *box,
                            const double *witness, arena *memory, bool *missed, fmss_error *error)
{
    const size_t count = system->unknowns.count;
    const system_part *unmet = NULL;
    interval *rest = NULL;
    double *point = NULL;
    if (*missed || box == NULL || !unit_sums_hold_performances(system))
        return FMSS_OK;
    ALLOCATE(rest, count, memory, error);
    ALLOCATE(point, count, memory, error);
    for (size_t u = 0; u < count; u++)
        rest[u] = isnan(witness[u]) ? box[u] : interval_point(witness[u]);
    TRY(unit_sums_narrow(system, rest, memory, error));
    for (size_t u = 0; u < count; u++)
        point[u] = interval_clamp(rest[u], fuzzy_peak(&system->numbers[u]));
    TRY(unit_sums_meet(system, rest, memory, point, &unmet, error));
    *missed = unmet != NULL;
    return FMSS_OK;
}

/* ---- Solving for one unknown ----------------------------------------------------------------- */

/* Takes the last of the performances' unknowns, if there are several: narrowing is all that one
 * needs. Leaves `unknown` at SIZE_MAX unless each probability is a constant or its own unknown. */
static fmss_status find_remainder(const compiled_system *system, const process *source,
                                  arena *memory, remainder_rule *out, fmss_error *error)
{
    const tape *law = &source->law;
    size_t in_performance = 0;
    size_t last = 0;
    bool *seen = NULL;
    ALLOCATE(seen, law->input_count, memory, error);
    *out = (remainder_rule){.unknown = SIZE_MAX, .total = 1};
    for (size_t k = source->transition_count; k < law->output_count; k++) {
        const size_t step = law->outputs[k];
        if (step >= law->input_count && law->steps[step].f.op == OP_CONSTANT) {
            out->total -= law->steps[step].constant;
            continue;
        }
        if (step >= law->input_count || seen[step])
            return FMSS_OK;
        seen[step] = true;
        if (system->unknowns.items[law->unknowns[step]].in_performance) {
            in_performance++;
            last = out->others.count;
        }
        APPEND(out->others, law->unknowns[step], memory, error);
    }
    if (in_performance > 1) {
        out->unknown = out->others.items[last];
        out->others.items[last] = out->others.items[--out->others.count];
    }
    return FMSS_OK;
}

fmss_status unit_sums_remainders(const compiled_system *system, arena *memory, remainder_list *out,
                                 fmss_error *error)
{
    *out = (remainder_list){0};
    for (size_t c = 0; c < system->parts.count; c++) {
        remainder_rule rule;
        if (!has_sum(&system->parts.items[c]))
            continue;
        TRY(find_remainder(system, &system->parts.items[c].process, memory, &rule, error));
        if (rule.unknown != SIZE_MAX)
            APPEND(*out, rule, memory, error);
    }
    return FMSS_OK;
}
