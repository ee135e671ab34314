/* A *link* is a stage or an addend of the cost. Links that share a decision are one block. */
#include "analysis/planner/blocks.h"

#include "base/count.h"
#include "base/sort.h"

enum {
    MOST_COMMON = 12
};

typedef struct block_finder {
    const design_problem *planning;
    stage_list stages;
    size_t link_count;
    choice_set *links; /* The stages first. */
    keyed *order;      /* The decisions, with those of the most links first. */
    size_t *leaders;   /* For each decision, an earlier one of its block; or NOT_FOUND if common. */
    double *sizes;     /* The options of the block that each leads. */
    arena *memory;
    fmss_error *error;
} block_finder;

static size_t value_count(const design_problem *planning, size_t i)
{
    return greater_size(planning->decisions[i].count, 1);
}

void option_place(const design_problem *planning, const choice_set *set, size_t option,
                  value_span *spans)
{
    for (const size_t *i = set->decisions.items; i < set->decisions.items + set->decisions.count;
         i++) {
        spans[*i].first = spans[*i].last = (uint32_t)(option % value_count(planning, *i));
        option /= value_count(planning, *i);
    }
}

bool option_is_within(const design_problem *planning, const choice_set *set, size_t option,
                      const value_span *spans)
{
    for (const size_t *i = set->decisions.items; i < set->decisions.items + set->decisions.count;
         i++) {
        const size_t value = option % value_count(planning, *i);
        if (value < spans[*i].first || value > spans[*i].last)
            return false;
        option /= value_count(planning, *i);
    }
    return true;
}

/* `holder` has, for each symbol, the last stage so far that needs it, plus one. */
static bool moves_stage(const decision *moved, const size_t *holder, size_t stage)
{
    for (const target *at = moved->targets.items; at < moved->targets.items + moved->targets.count;
         at++)
        if (has_owner(at->role) ? holder[at->owner] == stage + 1 : stage == 0)
            return true;
    return false;
}

static fmss_status link_stages(block_finder *f, size_t symbol_count, bool *moves_system)
{
    size_t *holder = NULL;
    ALLOCATE(holder, symbol_count, f->memory, f->error);
    for (size_t s = 0; s < f->stages.count; s++) {
        const model_stage *stage = &f->stages.items[s];
        for (size_t i = 0; i < stage->symbols.count; i++)
            holder[stage->symbols.items[i]] = s + 1;
        for (size_t i = 0; i < f->planning->decision_count; i++)
            if (moves_stage(&f->planning->decisions[i], holder, s)) {
                APPEND(f->links[s].decisions, i, f->memory, f->error);
                moves_system[i] = true;
            }
    }
    return FMSS_OK;
}

/* What moves the demand moves every stage, and so comes first. */
static fmss_status rank_decisions(block_finder *f)
{
    ALLOCATE(f->order, f->planning->decision_count, f->memory, f->error);
    for (size_t i = 0; i < f->planning->decision_count; i++)
        f->order[i].position = i;
    for (size_t link = 0; link < f->link_count; link++)
        for (size_t i = 0; i < f->links[link].decisions.count; i++)
            f->order[f->links[link].decisions.items[i]].key -=
                link == 0 ? (double)f->link_count : 1;
    return sort_keyed(f->planning->decision_count, &f->order, f->memory, f->error);
}

static size_t leader_of(const block_finder *f, size_t i)
{
    while (i != NOT_FOUND && f->leaders[i] != i)
        i = f->leaders[i];
    return i;
}

/* Joins the decisions of a link that are not common, and gives their leader; or NOT_FOUND. */
static size_t join_link(const block_finder *f, const choice_set *link)
{
    size_t first = NOT_FOUND;
    for (size_t i = 0; i < link->decisions.count; i++) {
        const size_t other = leader_of(f, link->decisions.items[i]);
        if (first != NOT_FOUND && other != NOT_FOUND && first != other) {
            f->leaders[greater_size(first, other)] = lesser_size(first, other);
            f->sizes[lesser_size(first, other)] = f->sizes[first] * f->sizes[other];
        }
        first = lesser_size(first, other);
    }
    return first;
}

/* Makes the blocks with so many common decisions, and gives the number of all their options. */
static double split_with(const block_finder *f, size_t common_count)
{
    double cases = 1;
    double options = 1;
    for (size_t rank = 0; rank < f->planning->decision_count; rank++) {
        const size_t i = f->order[rank].position;
        f->leaders[i] = rank < common_count ? NOT_FOUND : i;
        f->sizes[i] = (double)value_count(f->planning, i);
        cases *= rank < common_count ? f->sizes[i] : 1;
    }
    for (size_t link = 0; link < f->link_count; link++)
        (void)join_link(f, &f->links[link]);
    for (size_t i = 0; i < f->planning->decision_count; i++)
        options += f->leaders[i] == i ? f->sizes[i] : 0;
    return cases * options;
}

static fmss_status add_stage(const block_finder *f, const model_stage *stage, model_stage *to)
{
    for (size_t i = 0; i < stage->members.count; i++)
        APPEND(to->members, stage->members.items[i], f->memory, f->error);
    for (size_t i = 0; i < stage->symbols.count; i++)
        APPEND(to->symbols, stage->symbols.items[i], f->memory, f->error);
    return FMSS_OK;
}

/* The first block has the stages that no decision of their own moves. */
static fmss_status list_blocks(const block_finder *f, plan_blocks *out)
{
    size_t *block_of = NULL;
    ALLOCATE(block_of, f->planning->decision_count, f->memory, f->error);
    APPEND(out->blocks, (plan_block){.own.option_count = 1}, f->memory, f->error);
    for (size_t i = 0; i < f->planning->decision_count; i++) {
        const size_t leader = leader_of(f, i);
        block_of[i] = out->blocks.count;
        if (leader == i)
            APPEND(out->blocks, (plan_block){.own.option_count = 1}, f->memory, f->error);
        choice_set *set =
            leader == NOT_FOUND ? &out->common : &out->blocks.items[block_of[leader]].own;
        APPEND(set->decisions, i, f->memory, f->error);
        set->option_count *= value_count(f->planning, i);
    }
    for (size_t s = 1; s < f->stages.count; s++) {
        const size_t leader = join_link(f, &f->links[s]);
        TRY(add_stage(f, &f->stages.items[s],
                      &out->blocks.items[leader == NOT_FOUND ? 0 : block_of[leader]].stage));
    }
    return FMSS_OK;
}

fmss_status find_blocks(const design_problem *planning, const fmss_model *model, size_t term_count,
                        const choice_set *terms, double most, arena *memory, plan_blocks *out,
                        fmss_error *error)
{
    const size_t n = planning->decision_count;
    block_finder f = {planning, .memory = memory, .error = error};
    TRY(model_find_stages(model, out->headers, memory, &f.stages, error));
    *out = (plan_blocks){
        .common.option_count = 1, .demand = f.stages.items[0], .headers = out->headers};
    f.link_count = f.stages.count + term_count;
    ALLOCATE(f.links, f.link_count, memory, error);
    ALLOCATE(f.leaders, n, memory, error);
    ALLOCATE(f.sizes, n, memory, error);
    ALLOCATE(out->moves_system, n, memory, error);
    for (size_t i = 0; i < term_count; i++)
        f.links[f.stages.count + i] = terms[i];
    TRY(link_stages(&f, model->symbols.count, out->moves_system));
    TRY(rank_decisions(&f));

    size_t best = NOT_FOUND;
    for (size_t count = f.links[0].decisions.count; count < n && count <= MOST_COMMON; count++) {
        const double options = split_with(&f, count);
        best = options < most ? count : best;
        most = lesser(most, options);
    }
    if (best == NOT_FOUND || out->demand.members.count > 0)
        return FMSS_OK;
    (void)split_with(&f, best);
    return list_blocks(&f, out);
}
