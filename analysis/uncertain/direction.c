/* Enclosures of slopes tighten as a box shrinks. A box on which some sign is open is halved, and
 * the signs on all the pieces must agree. */
#include "analysis/uncertain/variable.h"

enum {
    MOST_BOXES = 4000,
    DEEPEST_SPLIT = 40
};

typedef struct director {
    const variable *v;
    interval *box;
    trend *here;   /* Over the box. */
    trend *so_far; /* Over the pieces that are settled. */
    size_t boxes_left;
    size_t doubt;
} director;

static size_t first_mixed(const variable *v, const trend *trends)
{
    for (size_t i = 0; i < v->input_count; i++)
        if (trends[v->inputs[i]] == MIXED)
            return v->inputs[i];
    return NO_UNKNOWN;
}

/* The input that is widest for its size, with a lead for those whose own sign is open. */
static size_t pick_split(const director *d)
{
    size_t best = NO_UNKNOWN;
    double best_score = 0;
    for (size_t i = 0; i < d->v->input_count; i++) {
        const size_t u = d->v->inputs[i];
        const double size = interval_magnitude(d->v->w->study->numbers[u].support);
        const double score =
            (d->box[u].high - d->box[u].low) / size * (d->here[u] == MIXED ? 2 : 1);
        if (d->here[u] != FLAT && score > best_score) {
            best_score = score;
            best = u;
        }
    }
    return best;
}

static void settle(director *d)
{
    for (size_t i = 0; i < d->v->input_count; i++) {
        const size_t u = d->v->inputs[i];
        d->so_far[u] = trend_join(d->so_far[u], d->here[u]);
    }
    d->doubt = first_mixed(d->v, d->so_far);
}

static fmss_status explore(director *d, size_t depth)
{
    const variable *v = d->v;
    TRY(monitor_poll(v->w->study->watch, &v->w->error));
    TRY(v->find_trends(v->context, d->box, d->here));
    const size_t split = first_mixed(v, d->here) == NO_UNKNOWN ? NO_UNKNOWN : pick_split(d);
    if (split == NO_UNKNOWN || depth == DEEPEST_SPLIT || d->boxes_left < 2) {
        settle(d);
        return FMSS_OK;
    }
    d->boxes_left -= 2;
    const interval whole = d->box[split];
    d->box[split] = (interval){whole.low, interval_middle(whole)};
    TRY(explore(d, depth + 1));
    d->box[split] = (interval){interval_middle(whole), whole.high};
    if (d->doubt == NO_UNKNOWN)
        TRY(explore(d, depth + 1));
    d->box[split] = whole;
    return FMSS_OK;
}

fmss_status variable_direct(variable *v, size_t *doubt)
{
    worker *w = v->w;
    const size_t unknown_count = w->study->problem->unknowns.count;
    director d = {.v = v, .box = w->box, .boxes_left = MOST_BOXES, .doubt = NO_UNKNOWN};
    ALLOCATE(d.here, unknown_count, &w->task, &w->error);
    ALLOCATE(d.so_far, unknown_count, &w->task, &w->error);
    for (size_t i = 0; i < v->input_count; i++)
        d.box[v->inputs[i]] = w->study->numbers[v->inputs[i]].support;
    if (v->input_count > 0)
        TRY(explore(&d, 0));
    v->directions = d.so_far;
    *doubt = d.doubt;
    return FMSS_OK;
}
