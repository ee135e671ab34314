/* Variables and units become givens, and an envelope takes the ends over what is left. */
#include "analysis/sampling/scene.h"

#include "fuzzy/envelope.h"
#include "fuzzy/walk.h"

typedef struct stagehand {
    study *s;
    bool draws_all;
    expression_pool pool;
    walk path;
    uint32_t *first_source; /* For each component. */
    side end;

    /* By the index of a given. The problem's unknowns come first, and the brinks last. */
    LIST(scene_input) inputs;
    expr *units; /* For each node of the walk that is a unit, its given. */
    fmss_status status;
} stagehand;

/* The performance of states `first` up to `last`, picked by the number of the state. */
static expr pick(stagehand *h, expression_node unit, expr state, size_t first, size_t last)
{
    if (last - first == 1)
        return walk_image(&h->path, unit.arguments[first]);
    const size_t middle = (first + last) / 2;
    expr arguments[3];
    arguments[0] =
        expression_at_least(&h->pool, state, expression_constant(&h->pool, (double)middle));
    arguments[1] = pick(h, unit, state, middle, last);
    arguments[2] = pick(h, unit, state, first, middle);
    return expression_apply(&h->pool, OP_IF, 0, 3, arguments);
}

static fmss_status add_unit(stagehand *h, expression_node unit, bool crisp, expr *given)
{
    study *s = h->s;
    double *values = NULL;
    ALLOCATE(values, unit.count, s->memory, s->error);
    for (size_t state = 0; state < unit.count; state++)
        values[state] = crisp ? expression_at(&s->problem->pool, unit.arguments[state]).range.low
                              : (double)state;
    *given = expression_given(&h->pool, h->inputs.count,
                              crisp ? unit.range : (interval){0, unit.count - 1});
    const scene_input added = {.kind = INPUT_UNIT,
                               .index = unit.index,
                               .end = h->end,
                               .source = h->first_source[unit.index] + unit.copy,
                               .values = values,
                               .case_count = unit.count};
    APPEND(h->inputs, added, s->memory, s->error);
    return FMSS_OK;
}

/* A unit whose probabilities are fuzzy is in one state for the lower bound, and in another for the
 * upper. */
static fmss_status draw_unit(stagehand *h, expr e, expression_node unit, expr *out)
{
    const problem *source = h->s->problem;
    expr *given = &h->units[walk_position(&h->path, e)];
    bool crisp = true;
    for (size_t state = 0; state < unit.count; state++)
        crisp = crisp && expression_at(&source->pool, unit.arguments[state]).op == OP_CONSTANT;
    if (h->end == LOWER || source->components.items[unit.index].chain.law.input_count > 0)
        TRY(add_unit(h, unit, crisp, given));
    *out = crisp ? *given : pick(h, unit, *given, 0, unit.count);
    return FMSS_OK;
}

static bool draw(void *context, expr e, expression_node node, expr *image)
{
    stagehand *h = context;
    if (node.op == OP_UNIT && h->status == FMSS_OK) {
        h->status = draw_unit(h, e, node, image);
        return h->status == FMSS_OK;
    }
    if (node.op != OP_UNKNOWN ||
        (!h->draws_all && h->s->problem->unknowns.items[node.index].random == NULL))
        return false;
    *image = expression_given(&h->pool, node.index, node.range);
    return true;
}

static fmss_status draw_roots(stagehand *h, expr root, expr roots[2])
{
    study *s = h->s;
    const problem *source = s->problem;
    ALLOCATE(h->first_source, source->components.count + 1, s->memory, s->error);
    h->first_source[0] = (uint32_t)source->unknowns.count;
    for (size_t c = 0; c < source->components.count; c++)
        h->first_source[c + 1] = h->first_source[c] + (uint32_t)source->components.items[c].count;
    for (size_t u = 0; u < source->unknowns.count; u++)
        APPEND(h->inputs, ((scene_input){.kind = INPUT_DRAWN, .index = u, .case_count = INFINITY}),
               s->memory, s->error);

    TRY(walk_from(&h->path, &source->pool, root, s->error));
    ALLOCATE(h->units, h->path.nodes.count, s->memory, s->error);
    for (h->end = LOWER; h->end <= (h->draws_all ? LOWER : UPPER); h->end++) {
        TRY(walk_rewrite(&h->path, &source->pool, &h->pool, draw, h, &roots[h->end], s->error));
        TRY(h->status);
        roots[UPPER] = roots[h->end];
    }
    return FMSS_OK;
}

typedef LIST(expr) root_list;

/* The givens of a part that is searched join the roots, so that the scene has them as inputs. */
static fmss_status add_brink(stagehand *h, brink edge, root_list *roots)
{
    study *s = h->s;
    const expression_node part = expression_at(&h->pool, edge.part);
    scene_input added = {.kind = INPUT_END, .index = part.index, .end = edge.end, .case_count = 1};
    if (part.op != OP_UNKNOWN) {
        added.kind = INPUT_SEARCH;
        TRY(tape_compile(&h->pool, 1, &edge.part, s->memory, &added.part, s->error));
        TRY(walk_from(&h->path, &h->pool, edge.part, s->error));
        for (size_t i = 0; i < h->path.nodes.count; i++) {
            const expression_node node = expression_at(&h->pool, h->path.nodes.items[i]);
            if (node.op != OP_UNKNOWN || node.depends != ON_GIVENS)
                continue;
            APPEND(*roots, h->path.nodes.items[i], s->memory, s->error);
            added.case_count *= h->inputs.items[node.index].case_count;
        }
    }
    APPEND(h->inputs, added, s->memory, s->error);
    return FMSS_OK;
}

fmss_status scene_make(study *s, expr root, bool draws_all, scene *out)
{
    stagehand h = {
        .s = s, .draws_all = draws_all, .pool.memory = s->memory, .path.memory = s->memory};
    expr ends[2] = {0, 0};
    root_list roots = {0};
    TRY(draw_roots(&h, root, ends));
    envelope shell = {.pool = &h.pool, .first_brink = h.inputs.count};
    for (side end = LOWER; end <= UPPER; end++) {
        TRY(envelope_end(&shell, ends[end], end, &ends[end], s->error));
        APPEND(roots, ends[end], s->memory, s->error);
    }
    for (size_t i = 0; i < shell.brinks.count; i++)
        TRY(add_brink(&h, shell.brinks.items[i], &roots));

    scene_input *inputs = NULL;
    TRY(tape_compile(&h.pool, roots.count, roots.items, s->memory, &out->program, s->error));
    ALLOCATE(inputs, out->program.input_count, s->memory, s->error);
    for (size_t i = 0; i < out->program.input_count; i++)
        inputs[i] = h.inputs.items[out->program.unknowns[i]];
    out->inputs = inputs;
    return FMSS_OK;
}
