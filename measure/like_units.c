#include "measure/like_units.h"

#include <string.h>

#include "base/sort.h"

/* A component's place in the system. */
typedef struct usage {
    size_t use_count; /* Of all its units. */
    expr user;        /* Of the last. */
    bool scattered;   /* Its units have other users than one symmetric operation. */
} usage;

typedef struct like_units {
    size_t leader; /* A component. */
    size_t unit_count;
} like_units;

static bool same_bytes(const void *a, const void *b, size_t count, size_t size)
{
    return count == 0 || memcmp(a, b, count * size) == 0;
}

static bool same_law(const tape *a, const tape *b)
{
    if (a->input_count != b->input_count || a->step_count != b->step_count ||
        !same_bytes(a->unknowns, b->unknowns, a->input_count, sizeof *a->unknowns) ||
        !same_bytes(a->outputs, b->outputs, a->output_count, sizeof *a->outputs))
        return false;
    for (size_t at = a->input_count; at < a->step_count; at++) {
        const tape_step x = a->steps[at];
        const tape_step y = b->steps[at];
        if (x.f.op != y.f.op || x.f.k != y.f.k || x.f.count != y.f.count || x.f.net != y.f.net ||
            x.constant != y.constant ||
            !same_bytes(x.arguments, y.arguments, x.f.count, sizeof *x.arguments))
            return false;
    }
    return true;
}

static bool same_maintenance(const process *a, const process *b)
{
    bool same = a->maintenance_interval == b->maintenance_interval &&
                a->overhaul_count == b->overhaul_count;
    for (size_t k = 0; same && k < a->overhaul_count; k++)
        same = a->overhauls[k].from == b->overhauls[k].from &&
               a->overhauls[k].to == b->overhauls[k].to &&
               a->overhauls[k].share == b->overhauls[k].share;
    return same;
}

static bool are_alike(const system_part *a, const system_part *b)
{
    const process *x = &a->process;
    const process *y = &b->process;
    return x->state_count == y->state_count && x->transition_count == y->transition_count &&
           same_bytes(a->performance, b->performance, x->state_count, sizeof *a->performance) &&
           same_bytes(x->transitions, y->transitions, x->transition_count,
                      sizeof *x->transitions) &&
           same_law(x->ages ? &x->clocked_law : &x->law, y->ages ? &y->clocked_law : &y->law) &&
           same_maintenance(x, y);
}

static void find_standings(const compiled_system *source, const walk *path, usage *out)
{
    for (size_t i = 0; i < path->nodes.count; i++) {
        const expr user = path->nodes.items[i];
        const expression_node node = expression_at(&source->pool, user);
        for (size_t k = 0; k < node.count; k++) {
            const expression_node unit = expression_at(&source->pool, node.arguments[k]);
            if (unit.op != OP_UNIT)
                continue;
            usage *own = &out[unit.index];
            own->scattered = own->scattered || !operation_is_symmetric(node.op) ||
                             (own->use_count > 0 && own->user != user) ||
                             own->use_count == source->parts.items[unit.index].count;
            own->use_count++;
            own->user = user;
        }
    }
}

static bool can_swap(const compiled_system *source, const usage *usages, size_t a, size_t b)
{
    return usages[a].user == usages[b].user && !usages[a].scattered && !usages[b].scattered &&
           are_alike(&source->parts.items[a], &source->parts.items[b]);
}

/* The largest go first, which keeps the states that a move joins near each other in the list. */
static fmss_status add_groups(const compiled_system *source, size_t count,
                              const like_units *classes, arena *memory, joint_space *space,
                              membership *members, fmss_error *error)
{
    keyed *order = NULL;
    size_t *places = NULL;
    ALLOCATE(order, count, memory, error);
    ALLOCATE(places, count, memory, error);
    for (size_t i = 0; i < count; i++)
        order[i] = (keyed){-(double)classes[i].unit_count, i};
    TRY(sort_keyed(count, &order, memory, error));
    for (size_t i = 0; i < count; i++) {
        const like_units next = classes[order[i].position];
        places[order[i].position] = i;
        TRY(space_add_group(space, &source->parts.items[next.leader].process, next.unit_count,
                            memory, error));
    }
    for (size_t c = 0; c < source->parts.count; c++)
        if (members[c].listed)
            members[c].group = places[members[c].group];
    return FMSS_OK;
}

fmss_status group_units(const compiled_system *source, const walk *path, const circuit *polynomial,
                        size_t most, arena *memory, joint_space *space, membership **out,
                        fmss_error *error)
{
    usage *usages = NULL;
    like_units *classes = NULL;
    size_t count = 0;
    ALLOCATE(usages, source->parts.count, memory, error);
    ALLOCATE(classes, polynomial->inputs.count, memory, error);
    ALLOCATE(*out, source->parts.count, memory, error);
    find_standings(source, path, usages);
    for (size_t i = 0; i < polynomial->inputs.count && count <= most; i++) {
        const size_t c = polynomial->inputs.items[i].component;
        size_t found = 0;
        while (found < count && !can_swap(source, usages, classes[found].leader, c))
            found++;
        if (found == count)
            classes[count++].leader = c;
        (*out)[c] = (membership){true, found, classes[found].unit_count};
        classes[found].unit_count += source->parts.items[c].count;
    }
    return add_groups(source, count, classes, memory, space, *out, error);
}
