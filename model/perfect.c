/* The part keeps its states and its transitions, by which its ties are numbered. */
#include "model/perfect.h"

#include "markov/renewal/process.h"

typedef struct perfecter {
    compiled_system *system;
    system_part *part;
    size_t mode;
    arena *memory;
    fmss_error *error;
} perfecter;

/* A copy that may be changed. There may be none to copy. */
#define COPY(to, from, count, p)                                                                   \
    do {                                                                                           \
        ALLOCATE(to, count, (p)->memory, (p)->error);                                              \
        for (size_t at = 0; at < (count); at++)                                                    \
            (to)[at] = (from)[at];                                                                 \
    } while (0)

static bool is_gone(const perfecter *p, size_t state)
{
    return p->mode == ALL_MODES ? state != p->part->sound : state == p->mode;
}

static bool touches_gone(const perfecter *p, transition move)
{
    return is_gone(p, move.from) || is_gone(p, move.to);
}

static fmss_status drop_maintenance(const perfecter *p, calendar *own)
{
    maintenance_task *tasks = NULL;
    const bool keeps_stops = calendar_has_stops(own) && p->part->process.transition_count > 0;
    if (p->mode == ALL_MODES) {
        own->task_count = keeps_stops ? own->task_count : 0;
        own->share_count = 0;
    }
    COPY(tasks, own->tasks, own->task_count, p);
    own->tasks = tasks;
    for (maintenance_task *task = tasks; task < tasks + own->task_count; task++) {
        const maintenance_task old = *task;
        maintenance_move *moves = NULL;
        ALLOCATE(moves, old.move_count, p->memory, p->error);
        task->moves = moves;
        task->move_count = 0;
        for (const maintenance_move *move = old.moves; move < old.moves + old.move_count; move++)
            if (!is_gone(p, move->from) && !is_gone(p, move->to))
                moves[task->move_count++] = *move;
    }
    return FMSS_OK;
}

/* A rate out of a state that nothing reaches is made a constant, so that it has no unknown. */
static void drop_outputs(const perfecter *p, expression_pool *pool, expr *outputs)
{
    const process *chain = &p->part->process;
    expr *initial = outputs + chain->transition_count;
    expr *sound = &initial[p->part->sound];
    for (size_t k = 0; k < chain->transition_count; k++) {
        const double most = expression_at(pool, outputs[k]).range.high;
        if (is_gone(p, chain->transitions[k].from))
            outputs[k] = expression_constant(pool, isnormal(most) ? most : 1);
        else if (is_gone(p, chain->transitions[k].to))
            outputs[k] = expression_constant(pool, 0);
    }
    *sound = p->mode == ALL_MODES ? expression_constant(pool, 1)
                                  : expression_binary(pool, OP_SUM, *sound, initial[p->mode]);
    for (size_t s = 0; s < chain->state_count; s++)
        initial[s] = is_gone(p, s) ? expression_constant(pool, 0) : initial[s];
}

static fmss_status drop_from_law(const perfecter *p)
{
    process *chain = &p->part->process;
    const process old = *chain;
    const interval *supports = old.detail;
    expression_pool pool = {.memory = p->memory};
    expr *outputs = NULL;
    drawn_moves drawn = {0};
    TRY(law_express(&old.clocked_law, p->system->numbers, &pool, p->memory, &outputs, p->error));
    *chain = (process){.name = old.name,
                       .state_count = old.state_count,
                       .transition_count = old.transition_count,
                       .transitions = old.transitions,
                       .calendar = old.calendar};
    drop_outputs(p, &pool, outputs);
    TRY(drop_maintenance(p, &chain->calendar));
    TRY(expression_status(&pool, p->part->where, p->error));
    if (old.clocks == NULL)
        return process_compile(&pool, outputs, p->memory, chain, p->error);
    TRY(law_express(&old.clock_arguments, p->system->numbers, &pool, p->memory, &drawn.arguments,
                    p->error));
    COPY(drawn.clocks, old.clocks, old.transition_count, p);
    COPY(drawn.ranges, supports + old.law.output_count, 2 * old.transition_count, p);
    for (size_t k = 0; k < old.transition_count; k++)
        drawn.clocks[k].drawn &= !touches_gone(p, old.transitions[k]);
    return renewal_compile(&pool, outputs, drawn, p->memory, chain, p->error);
}

/* A start that fails leads to the first mode. */
static fmss_status drop_from_ties(const perfecter *p)
{
    const process *chain = &p->part->process;
    const expr none = expression_constant(&p->system->pool, 0);
    part_ties *ties = NULL;
    expr *rates = NULL;
    COPY(ties, p->part->ties, 1, p);
    p->part->ties = ties;
    for (size_t k = 0; ties->stands_by && k < chain->transition_count; k++)
        if (chain->transitions[k].from == ties->best) {
            ties->start_failure = is_gone(p, chain->transitions[k].to) ? none : ties->start_failure;
            break;
        }
    if (ties->rates == NULL)
        return FMSS_OK;
    COPY(rates, ties->rates, chain->transition_count, p);
    ties->rates = rates;
    for (size_t k = 0; k < chain->transition_count; k++)
        rates[k] = touches_gone(p, chain->transitions[k]) ? none : rates[k];
    return FMSS_OK;
}

static fmss_status drop_from_causes(const perfecter *p, size_t part)
{
    system_ties *ties = &p->system->ties;
    common_cause *causes = NULL;
    COPY(causes, ties->causes.items, ties->causes.count, p);
    ties->causes.items = causes;
    ties->causes.capacity = ties->causes.count;
    for (common_cause *cause = causes; cause < causes + ties->causes.count; cause++) {
        const common_cause old = *cause;
        *cause = (common_cause){.name = old.name, .where = old.where, .rate = old.rate};
        for (const cause_move *move = old.moves.items; move < old.moves.items + old.moves.count;
             move++)
            if (move->part != part || !is_gone(p, move->to))
                APPEND(cause->moves, *move, p->memory, p->error);
    }
    return FMSS_OK;
}

fmss_status system_perfect(compiled_system *system, failure_source gone, arena *memory,
                           fmss_error *error)
{
    perfecter p = {system, NULL, gone.mode, memory, error};
    TRY(system_own_parts(system, memory, error));
    system->circuits = NULL;
    p.part = &system->parts.items[gone.part];
    p.part->unit_sum &= gone.mode != ALL_MODES;
    TRY(drop_from_law(&p));
    if (p.part->ties == NULL)
        return FMSS_OK;
    TRY(drop_from_ties(&p));
    return drop_from_causes(&p, gone.part);
}
