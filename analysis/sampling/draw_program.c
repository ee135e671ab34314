/* Variables and units become givens, and an envelope takes the ends over what is left. */
#include "analysis/sampling/draw_program.h"

#include "expr/envelope.h"
#include "expr/walk.h"

typedef struct program_builder {
    study *s;
    bool draws_all;
    const bool *held;
    expression_pool pool;
    walk path;
    uint32_t *first_source; /* For each component. */
    side end;

    /* By the index of a given. The problem's unknowns come first, and the range ends last. */
    LIST(draw_input) inputs;
    expr *units; /* For each node of the walk that is a unit, its given. */
    fmss_status status;
} program_builder;

/* The performance of states `first` up to `last`, picked by the number of the state. */
static expr pick(program_builder *b, expression_node unit, expr state, size_t first, size_t last)
{
    if (last - first == 1)
        return walk_image(&b->path, unit.arguments[first]);
    const size_t middle = (first + last) / 2;
    expr arguments[3];
    arguments[0] =
        expression_at_least(&b->pool, state, expression_constant(&b->pool, (double)middle));
    arguments[1] = pick(b, unit, state, middle, last);
    arguments[2] = pick(b, unit, state, first, middle);
    return expression_apply(&b->pool, OP_IF, 0, 3, arguments);
}

static fmss_status add_unit(program_builder *b, expression_node unit, bool crisp, expr *given)
{
    study *s = b->s;
    double *values = NULL;
    ALLOCATE(values, unit.count, s->memory, s->error);
    for (size_t state = 0; state < unit.count; state++)
        values[state] =
            crisp ? expression_at(&s->system.pool, unit.arguments[state]).range.low : (double)state;
    *given = expression_given(&b->pool, b->inputs.count,
                              crisp ? unit.range : (interval){0, unit.count - 1});
    const draw_input added = {.kind = INPUT_UNIT,
                              .index = unit.index,
                              .end = b->end,
                              .source = b->first_source[unit.index] + unit.copy,
                              .values = values,
                              .case_count = unit.count};
    APPEND(b->inputs, added, s->memory, s->error);
    return FMSS_OK;
}

/* A unit whose probabilities are fuzzy is in one state for the lower bound, and in another for the
 * upper. */
static fmss_status draw_unit(program_builder *b, expr e, expression_node unit, expr *out)
{
    const compiled_system *system = &b->s->system;
    expr *given = &b->units[walk_position(&b->path, e)];
    bool crisp = true;
    for (size_t state = 0; state < unit.count; state++)
        crisp = crisp && expression_at(&system->pool, unit.arguments[state]).op == OP_CONSTANT;
    if (b->end == LOWER || system->parts.items[unit.index].process.law.input_count > 0)
        TRY(add_unit(b, unit, crisp, given));
    *out = crisp ? *given : pick(b, unit, *given, 0, unit.count);
    return FMSS_OK;
}

static bool draw(void *context, expr e, expression_node node, expr *image)
{
    program_builder *b = context;
    if (node.op == OP_UNIT && b->status == FMSS_OK) {
        b->status = draw_unit(b, e, node, image);
        return b->status == FMSS_OK;
    }
    if (node.op != OP_UNKNOWN ||
        (!b->draws_all && b->s->system.unknowns.items[node.index].random == NULL &&
         (b->held == NULL || !b->held[node.index])))
        return false;
    *image = expression_given(&b->pool, node.index, node.range);
    return true;
}

static fmss_status draw_roots(program_builder *b, expr root, expr roots[2])
{
    study *s = b->s;
    const compiled_system *system = &s->system;
    ALLOCATE(b->first_source, system->parts.count + 1, s->memory, s->error);
    b->first_source[0] = (uint32_t)system->unknowns.count;
    for (size_t c = 0; c < system->parts.count; c++)
        b->first_source[c + 1] = b->first_source[c] + (uint32_t)system->parts.items[c].count;
    for (size_t u = 0; u < system->unknowns.count; u++)
        APPEND(b->inputs, ((draw_input){.kind = INPUT_DRAWN, .index = u, .case_count = INFINITY}),
               s->memory, s->error);

    TRY(walk_from(&b->path, &system->pool, root, s->error));
    ALLOCATE(b->units, b->path.nodes.count, s->memory, s->error);
    for (b->end = LOWER; b->end <= (b->draws_all ? LOWER : UPPER); b->end++) {
        TRY(walk_rewrite(&b->path, &system->pool, &b->pool, draw, b, &roots[b->end], s->error));
        TRY(b->status);
        roots[UPPER] = roots[b->end];
    }
    return FMSS_OK;
}

typedef LIST(expr) root_list;

/* The givens of a part that is searched join the roots, so that the program has them as inputs. */
static fmss_status add_range_end(program_builder *b, range_end edge, root_list *roots)
{
    study *s = b->s;
    const expression_node part = expression_at(&b->pool, edge.part);
    draw_input added = {.kind = INPUT_END, .index = part.index, .end = edge.end, .case_count = 1};
    if (part.op != OP_UNKNOWN) {
        added.kind = INPUT_SEARCH;
        TRY(tape_compile(&b->pool, 1, &edge.part, s->memory, &added.part, s->error));
        TRY(walk_from(&b->path, &b->pool, edge.part, s->error));
        for (size_t i = 0; i < b->path.nodes.count; i++) {
            const expression_node node = expression_at(&b->pool, b->path.nodes.items[i]);
            if (node.op != OP_UNKNOWN || node.depends != ON_GIVENS)
                continue;
            APPEND(*roots, b->path.nodes.items[i], s->memory, s->error);
            added.case_count *= b->inputs.items[node.index].case_count;
        }
    }
    APPEND(b->inputs, added, s->memory, s->error);
    return FMSS_OK;
}

fmss_status draw_program_make(study *s, expr root, bool draws_all, const bool *held,
                              draw_program *out)
{
    program_builder b = {.s = s,
                         .draws_all = draws_all,
                         .held = held,
                         .pool.memory = s->memory,
                         .path.memory = s->memory};
    expr ends[2] = {0, 0};
    root_list roots = {0};
    TRY(draw_roots(&b, root, ends));
    envelope shell = {.pool = &b.pool, .first_range_end = b.inputs.count};
    for (side end = LOWER; end <= UPPER; end++) {
        TRY(envelope_end(&shell, ends[end], end, &ends[end], s->error));
        APPEND(roots, ends[end], s->memory, s->error);
    }
    for (size_t i = 0; i < shell.range_ends.count; i++)
        TRY(add_range_end(&b, shell.range_ends.items[i], &roots));

    draw_input *inputs = NULL;
    TRY(tape_compile(&b.pool, roots.count, roots.items, s->memory, &out->program, s->error));
    ALLOCATE(inputs, out->program.input_count, s->memory, s->error);
    for (size_t i = 0; i < out->program.input_count; i++)
        inputs[i] = b.inputs.items[out->program.unknowns[i]];
    out->inputs = inputs;
    return FMSS_OK;
}
