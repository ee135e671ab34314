#include "model/outputs.h"

#include "base/sort.h"
#include "model/joined_group.h"
#include "model/limits.h"

/* What a node reads, if not one copy of one group alone. Those are numbered group by group, the
 * first copies first. */
static const size_t NO_UNITS = SIZE_MAX;
static const size_t OTHER_UNITS = SIZE_MAX - 1;

static size_t units_a_copy(const compiled_system *system, const system_part *part)
{
    return part->count / group_copies(system, &system->ties.groups.items[part->ties->group]);
}

static size_t group_read(const compiled_system *system, expression_node unit)
{
    const system_part *part = &system->parts.items[part_of_unit(system, unit)];
    if (part->ties == NULL)
        return OTHER_UNITS;
    const size_t copy =
        unit.copy == 0 || part->count == 0 ? 0 : unit.copy / units_a_copy(system, part);
    return copy * system->ties.groups.count + part->ties->group;
}

static fmss_status note_readings(output_finder *f)
{
    while (f->reads.count < expression_count(f->pool)) {
        const expression_node node = expression_at(f->pool, (expr)f->reads.count);
        size_t group = node.op == OP_UNIT ? group_read(f->system, node) : NO_UNITS;
        for (size_t i = 0; i < node.count; i++) {
            const size_t below = f->reads.items[node.arguments[i]];
            group = group == NO_UNITS                     ? below
                    : below == NO_UNITS || below == group ? group
                                                          : OTHER_UNITS;
        }
        APPEND(f->reads, group, f->scratch, f->error);
    }
    return FMSS_OK;
}

static fmss_status gather_by_group(output_finder *f, expression_node node, expr *image)
{
    keyed *order = NULL;
    expr *arguments = NULL;
    size_t count = 0;
    ALLOCATE(order, node.count, f->scratch, f->error);
    ALLOCATE(arguments, node.count, f->scratch, f->error);
    for (size_t i = 0; i < node.count; i++)
        order[i] = (keyed){(double)f->reads.items[node.arguments[i]], node.arguments[i]};
    TRY(sort_keyed(node.count, &order, f->scratch, f->error));
    for (size_t at = 0; at < node.count; count++) {
        const size_t group = f->reads.items[order[at].position];
        size_t run = 0;
        do
            arguments[count + run++] = walk_image(&f->path, (expr)order[at++].position);
        while (group < OTHER_UNITS && at < node.count &&
               f->reads.items[order[at].position] == group);
        if (run > 1)
            arguments[count] = expression_apply(f->pool, node.op, 0, run, arguments + count);
    }
    *image = expression_apply(f->pool, node.op, 0, count, arguments);
    return FMSS_OK;
}

/* So that a sum over a fleet has one output for a group, and not one for each of its units. */
static bool regroup(void *context, expr e, expression_node node, expr *image)
{
    output_finder *f = context;
    if (f->reads.items[e] != OTHER_UNITS || !operation_is_symmetric(node.op) || node.op == OP_KTH)
        return false;
    *image = e;
    f->status = f->status == FMSS_OK ? gather_by_group(f, node, image) : f->status;
    return true;
}

typedef struct first_copier {
    output_finder *f;
    walk path;
    expr *arguments; /* Room for those of any unit. */
} first_copier;

static bool move_to_first_copy(void *context, expr e, expression_node node, expr *image)
{
    const first_copier *c = context;
    (void)e;
    if (node.op != OP_UNIT)
        return false;
    for (size_t i = 0; i < node.count; i++)
        c->arguments[i] = walk_image(&c->path, node.arguments[i]);
    const size_t copy =
        node.copy % units_a_copy(c->f->system, &c->f->system->parts.items[node.index]);
    *image = expression_unit(c->f->pool, node.index, copy, node.count, c->arguments);
    return true;
}

static fmss_status add_output(first_copier *c, expr e)
{
    output_finder *f = c->f;
    const size_t group_count = f->system->ties.groups.count;
    expr *image = &f->images[walk_position(&f->path, e)];
    if (f->reads.items[e] >= OTHER_UNITS || *image != 0)
        return FMSS_OK;
    group_outputs *own = &f->outputs[f->reads.items[e] % group_count];
    output_use use = {e, f->reads.items[e] / group_count, 0};
    *image = e + 1;
    if (use.copy > 0) {
        TRY(walk_from(&c->path, f->pool, e, f->error));
        TRY(walk_rewrite(&c->path, f->pool, f->pool, move_to_first_copy, c, &e, f->error));
    }
    while (use.output < own->distinct.count && own->distinct.items[use.output] != e)
        use.output++;
    if (use.output == own->distinct.count)
        APPEND(own->distinct, e, f->scratch, f->error);
    APPEND(own->uses, use, f->scratch, f->error);
    return FMSS_OK;
}

fmss_status find_outputs(output_finder *f)
{
    f->reads.count = 0;
    expr both = expression_binary(f->pool, OP_LIST, f->system->performance, f->system->demand);
    TRY(note_readings(f));
    TRY(walk_from(&f->path, f->pool, both, f->error));
    TRY(walk_rewrite(&f->path, f->pool, f->pool, regroup, f, &both, f->error));
    TRY(f->status);
    TRY(note_readings(f));
    TRY(walk_from(&f->path, f->pool, both, f->error));
    ALLOCATE(f->outputs, f->system->ties.groups.count, f->scratch, f->error);
    ALLOCATE(f->images, f->path.nodes.count, f->scratch, f->error);
    first_copier copier = {f, {.memory = f->scratch}, NULL};
    ALLOCATE(copier.arguments, MOST_STATES + 1, f->scratch, f->error);
    for (size_t at = 0; at < f->path.nodes.count; at++) {
        const expr e = f->path.nodes.items[at];
        const expression_node node = expression_at(f->pool, e);
        for (size_t i = 0; (e == both || f->reads.items[e] == OTHER_UNITS) && i < node.count; i++)
            TRY(add_output(&copier, node.arguments[i]));
    }
    return FMSS_OK;
}

const expr *output_roots(const output_finder *f)
{
    return expression_at(f->pool, f->path.nodes.items[f->path.nodes.count - 1]).arguments;
}

void replace_output(const output_finder *f, output_use use, expr by)
{
    f->images[walk_position(&f->path, use.node)] = by + 1;
}

static bool take_image(void *context, expr e, expression_node node, expr *image)
{
    const output_finder *f = context;
    const expr joined = f->images[walk_position(&f->path, e)];
    (void)node;
    *image = joined == 0 ? e : joined - 1;
    return f->reads.items[e] != OTHER_UNITS;
}

fmss_status rewrite_outputs(output_finder *f)
{
    const expr *roots = output_roots(f);
    expr both = 0;
    TRY(walk_rewrite(&f->path, f->pool, f->pool, take_image, f, &both, f->error));
    f->system->performance = walk_image(&f->path, roots[0]);
    f->system->demand = walk_image(&f->path, roots[1]);
    return FMSS_OK;
}
