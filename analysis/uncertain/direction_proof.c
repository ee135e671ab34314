/* Enclosures of slopes tighten as a box shrinks. A box on which some sign is open is halved, and
 * the signs on all the pieces must agree. */
#include "analysis/uncertain/variable.h"

enum {
    MOST_BOXES = 4000,
    DEEPEST_SPLIT = 40
};

typedef struct direction_prover {
    const variable *v;
    interval *box;
    trend *here;   /* Over the box. */
    trend *so_far; /* Over the pieces that are settled. */
    size_t boxes_left;
    size_t doubt;
} direction_prover;

static size_t first_mixed(const variable *v, const trend *trends)
{
    for (size_t i = 0; i < v->input_count; i++)
        if (trends[v->inputs[i]] == MIXED)
            return v->inputs[i];
    return NO_UNKNOWN;
}

/* The input that is widest for its size, with a lead for those whose own sign is open. */
static size_t pick_split(const direction_prover *p)
{
    size_t best = NO_UNKNOWN;
    double best_score = 0;
    for (size_t i = 0; i < p->v->input_count; i++) {
        const size_t u = p->v->inputs[i];
        const double size = interval_magnitude(p->v->system->numbers[u].support);
        const double score =
            (p->box[u].high - p->box[u].low) / size * (p->here[u] == MIXED ? 2 : 1);
        if (p->here[u] != FLAT && score > best_score) {
            best_score = score;
            best = u;
        }
    }
    return best;
}

static void settle(direction_prover *p)
{
    for (size_t i = 0; i < p->v->input_count; i++) {
        const size_t u = p->v->inputs[i];
        p->so_far[u] = trend_join(p->so_far[u], p->here[u]);
    }
    p->doubt = first_mixed(p->v, p->so_far);
}

static fmss_status explore(direction_prover *p, size_t depth)
{
    const variable *v = p->v;
    TRY(monitor_poll(v->w->watch, v->w->error));
    TRY(v->find_trends(v->context, p->box, p->here));
    const size_t split = first_mixed(v, p->here) == NO_UNKNOWN ? NO_UNKNOWN : pick_split(p);
    if (split == NO_UNKNOWN || depth == DEEPEST_SPLIT || p->boxes_left < 2) {
        settle(p);
        return FMSS_OK;
    }
    p->boxes_left -= 2;
    const interval whole = p->box[split];
    p->box[split] = (interval){whole.low, interval_middle(whole)};
    TRY(explore(p, depth + 1));
    p->box[split] = (interval){interval_middle(whole), whole.high};
    if (p->doubt == NO_UNKNOWN)
        TRY(explore(p, depth + 1));
    p->box[split] = whole;
    return FMSS_OK;
}

fmss_status variable_prove_directions(variable *v, size_t *doubt)
{
    workspace *w = v->w;
    const size_t unknown_count = v->system->unknowns.count;
    direction_prover p = {.v = v, .box = v->box, .boxes_left = MOST_BOXES, .doubt = NO_UNKNOWN};
    ALLOCATE(p.here, unknown_count, &w->task, w->error);
    ALLOCATE(p.so_far, unknown_count, &w->task, w->error);
    for (size_t i = 0; i < v->input_count; i++)
        p.box[v->inputs[i]] = v->system->numbers[v->inputs[i]].support;
    if (v->input_count > 0)
        TRY(explore(&p, 0));
    v->directions = p.so_far;
    *doubt = p.doubt;
    return FMSS_OK;
}
