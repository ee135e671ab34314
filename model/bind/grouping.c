#include "model/bind/grouping.h"

#include "base/count.h"
#include "expr/walk.h"
#include "model/bind/ties.h"

enum {
    NAMES_SHOWN = 3
};

/* Disjoint sets of the parts, and after them of the crews, the stores and the trains. */
typedef struct grouper {
    binder *in;
    compiled_system *system;
    size_t *leaders;
    size_t first_crew, first_store, first_train;
    size_t *owners; /* The symbol of each part. */
    bool *tied;
    bool *shared; /* For each part: all its copies are in one tie. */
    walk path;
} grouper;

static size_t leader_of(const grouper *g, size_t member)
{
    while (g->leaders[member] != member)
        member = g->leaders[member] = g->leaders[g->leaders[member]];
    return member;
}

static void tie(const grouper *g, size_t part, size_t other)
{
    const size_t a = leader_of(g, part);
    const size_t b = leader_of(g, other);
    g->leaders[greater_size(a, b)] = lesser_size(a, b);
    g->tied[part] = g->tied[other] = true;
}

/* Ties a part to all that an expression reads; or with NO_TIE, marks those that it counts. */
static fmss_status tie_to_reading(grouper *g, size_t part, expr e)
{
    const system_ties *ties = &g->system->ties;
    TRY(walk_from(&g->path, &g->system->pool, e, g->in->error));
    for (size_t i = 0; i < g->path.nodes.count; i++) {
        const expression_node node = expression_at(&g->system->pool, g->path.nodes.items[i]);
        if (node.op != OP_UNIT || (part == NO_TIE && node.index < ties->first_census))
            continue;
        const size_t read = part_of_unit(g->system, node);
        tie(g, read, part == NO_TIE ? read : part);
        g->shared[read] = g->shared[read] || part == NO_TIE;
    }
    return FMSS_OK;
}

static fmss_status tie_to_control(grouper *g, size_t part, expr e)
{
    const system_part *own = &g->system->parts.items[part];
    TRY(tie_to_reading(g, part, e));
    for (size_t i = 0; i < g->path.nodes.count; i++) {
        const expression_node node = expression_at(&g->system->pool, g->path.nodes.items[i]);
        const unknown *value = node.op == OP_UNKNOWN && node.depends & ON_UNKNOWNS
                                   ? &g->system->unknowns.items[node.index]
                                   : NULL;
        if (value != NULL && value->random != NULL)
            return REFUSE(
                g->in->error, own->where,
                "the rates and the standby of \"%s\" cannot depend on the variable \"%s\"",
                own->name, value->name);
    }
    return FMSS_OK;
}

static fmss_status tie_by_own_keys(grouper *g, size_t p)
{
    const system_part *part = &g->system->parts.items[p];
    const part_ties *ties = part->ties;
    g->tied[p] = g->tied[p] || ties->rates != NULL || ties->stands_by || ties->has_beta;
    if (g->in->symbols[g->owners[p]].turn >= g->in->order.priced_count)
        return FMSS_OK;
    for (size_t s = 0; s < part->process.state_count; s++) {
        g->shared[p] = g->shared[p] || ties->crews[s] != NO_TIE || ties->stores[s] != NO_TIE;
        if (ties->crews[s] != NO_TIE)
            tie(g, p, g->first_crew + ties->crews[s]);
        if (ties->stores[s] != NO_TIE)
            tie(g, p, g->first_store + ties->stores[s]);
    }
    for (size_t k = 0; ties->rates != NULL && k < part->process.transition_count; k++)
        TRY(tie_to_control(g, p, ties->rates[k]));
    return ties->stands_by ? tie_to_control(g, p, ties->running) : FMSS_OK;
}

static bool needs_crew(const system_part *part, size_t crew)
{
    for (size_t s = 0; part->ties != NULL && s < part->process.state_count; s++)
        if (part->ties->crews[s] == crew)
            return true;
    return false;
}

/* With one for each unit, nobody ever waits. */
static void drop_if_ample(const grouper *g, size_t crew)
{
    const system_part *parts = g->system->parts.items;
    size_t units = 0;
    for (size_t p = 0; p < g->first_crew; p++)
        units += needs_crew(&parts[p], crew) ? parts[p].count : 0;
    for (size_t p = 0; units <= g->system->ties.crews.items[crew].count && p < g->first_crew; p++)
        for (size_t s = 0; parts[p].ties != NULL && s < parts[p].process.state_count; s++)
            if (parts[p].ties->crews[s] == crew)
                parts[p].ties->crews[s] = NO_TIE;
}

/* A group's outputs read no other unit. And lumping sorts the copies of a train, which two groups
 * could not both do. A performance names only parts that were bound before it. */
static fmss_status close_groups(grouper *g)
{
    const binder *in = g->in;
    for (size_t turn = in->order.priced_count; turn-- > 0;) {
        const size_t owner = in->order.symbols.items[turn];
        const size_t p = in->symbols[owner].part;
        if (in->model->symbols.items[owner].kind != SYMBOL_COMPONENT || !g->tied[p])
            continue;
        const system_part *part = &g->system->parts.items[p];
        for (size_t s = 0; s < part->process.state_count; s++)
            TRY(tie_to_reading(g, p, part->performance[s]));
        for (size_t t = part_train(part); t != NO_TIE; t = g->system->ties.trains.items[t].within)
            tie(g, p, g->first_train + t);
    }
    return FMSS_OK;
}

static fmss_status tie_all(grouper *g)
{
    const system_ties *ties = &g->system->ties;
    for (size_t crew = 0; crew < ties->crews.count; crew++)
        drop_if_ample(g, crew);
    for (size_t p = 0; p < g->first_crew; p++)
        TRY(g->system->parts.items[p].ties != NULL ? tie_by_own_keys(g, p) : FMSS_OK);
    for (const common_cause *c = ties->causes.items; c < ties->causes.items + ties->causes.count;
         c++)
        for (size_t i = 0; i < c->moves.count; i++) {
            tie(g, c->moves.items[i].part, c->moves.items->part);
            g->shared[c->moves.items[i].part] = true;
        }
    if (ties->censuses.count > 0) {
        TRY(tie_to_reading(g, NO_TIE, g->system->performance));
        TRY(tie_to_reading(g, NO_TIE, g->system->demand));
    }
    return close_groups(g);
}

static fmss_status add_to_group(grouper *g, size_t p)
{
    binder *in = g->in;
    system_ties *all = &g->system->ties;
    const system_part *part = &g->system->parts.items[p];
    part_ties *ties = NULL;
    if (part->unit_sum || in->model->symbols.items[g->owners[p]].law == BY_SUBSYSTEM)
        return REFUSE(in->error, part->where, "\"%s\" is tied to other units, so it cannot have %s",
                      part->name,
                      part->unit_sum ? "fuzzy probabilities that need not sum to 1; write the last "
                                       "as 1 less the others"
                                     : "a subsystem; write its components into this model");
    TRY(need_ties(in, g->owners[p], &ties));
    if (leader_of(g, p) == p)
        APPEND(all->groups, ((system_group){.where = part->where}), in->memory, in->error);
    ties->group = leader_of(g, p) == p ? all->groups.count - 1
                                       : g->system->parts.items[leader_of(g, p)].ties->group;
    system_group *group = &all->groups.items[ties->group];
    group->used = group->used || part->used;
    APPEND(group->parts, p, in->memory, in->error);
    return FMSS_OK;
}

/* Whether an expression of a part reads beyond one of so many copies of a train. */
static fmss_status reads_other_copies(grouper *g, expr e, size_t copies, bool *out)
{
    TRY(walk_from(&g->path, &g->system->pool, e, g->in->error));
    for (size_t i = 0; i < g->path.nodes.count; i++) {
        const expression_node node = expression_at(&g->system->pool, g->path.nodes.items[i]);
        *out = *out || (node.op == OP_UNIT && node.index < g->system->parts.count &&
                        node.copy >= g->system->parts.items[node.index].count / copies);
    }
    return FMSS_OK;
}

static fmss_status leaves_its_copy(grouper *g, size_t p, size_t train, size_t copies, bool *out)
{
    const system_part *part = &g->system->parts.items[p];
    const part_ties *ties = part->ties;
    *out = *out || g->shared[p] || !part_is_within(g->system, part, train);
    for (size_t k = 0; ties->rates != NULL && k < part->process.transition_count; k++)
        TRY(reads_other_copies(g, ties->rates[k], copies, out));
    return ties->stands_by ? reads_other_copies(g, ties->running, copies, out) : FMSS_OK;
}

/* The innermost train whose copies no tie of the group passes between. */
static fmss_status find_copies(grouper *g, system_group *group)
{
    const system_part *first = &g->system->parts.items[group->parts.items[0]];
    const system_train *trains = g->system->ties.trains.items;
    group->copies = part_train_copies(g->system, first);
    group->train = group->copies == 0 ? NO_TIE : part_train(first);
    for (; group->train != NO_TIE; group->train = trains[group->train].within) {
        bool leaves = false;
        for (size_t i = 0; i < group->parts.count; i++)
            TRY(leaves_its_copy(g, group->parts.items[i], group->train, group->copies, &leaves));
        if (!leaves)
            return FMSS_OK;
        group->copies /= trains[group->train].count;
    }
    group->copies = 1;
    return FMSS_OK;
}

static fmss_status finish_group(const grouper *g, system_group *group)
{
    const size_t count = group->parts.count;
    const size_t shown = count <= NAMES_SHOWN ? count : NAMES_SHOWN - 1;
    group->name = "";
    for (size_t i = 0; i < count; i++) {
        system_part *part = &g->system->parts.items[group->parts.items[i]];
        const char *joint = i == 0 ? "" : i + 1 == count ? " and " : ", ";
        part->used = group->used;
        if (i < shown && group->name != NULL)
            group->name = arena_print(g->in->memory, "%s%s%s", group->name, joint, part->name);
    }
    if (shown < count && group->name != NULL)
        group->name = arena_print(g->in->memory, "%s and %zu more", group->name, count - shown);
    return group->name == NULL ? OUT_OF_MEMORY(g->in->error) : FMSS_OK;
}

fmss_status find_groups(binder *in)
{
    compiled_system *system = in->bound;
    system_ties *ties = &system->ties;
    grouper g = {in, system, .first_crew = system->parts.count, .path = {.memory = in->scratch}};
    if (in->ties == NULL && ties->censuses.count == 0)
        return FMSS_OK;
    g.first_store = g.first_crew + ties->crews.count;
    g.first_train = g.first_store + ties->stores.count;
    const size_t count = g.first_train + ties->trains.count;
    ALLOCATE(g.leaders, count, in->scratch, in->error);
    ALLOCATE(g.tied, 2 * count, in->scratch, in->error);
    g.shared = g.tied + count;
    ALLOCATE(g.owners, system->parts.count, in->scratch, in->error);
    for (size_t i = 0; i < count; i++)
        g.leaders[i] = i;
    for (size_t i = 0; i < in->model->symbols.count; i++)
        if (in->model->symbols.items[i].kind == SYMBOL_COMPONENT)
            g.owners[in->symbols[i].part] = i;
    TRY(tie_all(&g));
    for (size_t p = 0; p < system->parts.count; p++) {
        if (g.tied[p])
            TRY(add_to_group(&g, p));
        else
            system->parts.items[p].ties = NULL;
    }
    for (size_t i = 0; i < ties->groups.count; i++) {
        TRY(finish_group(&g, &ties->groups.items[i]));
        TRY(find_copies(&g, &ties->groups.items[i]));
    }
    return FMSS_OK;
}
