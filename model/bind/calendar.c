#include "model/bind/calendar.h"

#include "base/number.h"
#include "model/bind/domain.h"
#include "model/bind/formula.h"
#include "model/keys.h"
#include "model/slots.h"

/* By how much the shares that leave a state may pass 1. */
static const double ROUNDING = 1e-9;

typedef struct calendar_draft {
    binder *in;
    size_t owner;
    const symbol *written;
    expr *outputs;
    process *chain;
} calendar_draft;

bool may_stop(const fmss_model *model, const symbol *written)
{
    for (size_t i = 0; i < written->slots.count; i++)
        if (slot_of(model, written, i)->target.role == ROLE_DURATION)
            return true;
    return false;
}

static const formula *value_of(const calendar_draft *c, size_t task, role held)
{
    return model_value(c->in->model, (target){.role = held, .owner = c->owner, .task = task});
}

/* Leaves `*number` as it is where there is no value. */
static fmss_status bind_crisp(binder *in, const formula *value, double *number)
{
    expr e = 0;
    if (value == NULL)
        return FMSS_OK;
    TRY(bind_finite(in, value, &e));
    TRY(need_crisp(in, e, formula_name(value), value_place(in, value), number));
    if (*number >= 0)
        return FMSS_OK;
    return REFUSE(in->error, value_place(in, value), "%s is %s, but it cannot be negative",
                  formula_name(value), number_text(*number).text);
}

static fmss_status bind_times(const calendar_draft *c, size_t number, maintenance_task *task)
{
    binder *in = c->in;
    const formula *duration = value_of(c, number, ROLE_DURATION);
    const formula *renews = value_of(c, number, ROLE_RENEWS);
    double truth = 1;
    TRY(bind_length(in, value_of(c, number, ROLE_INTERVAL), "the interval of maintenance",
                    &task->every));
    task->first = task->every;
    TRY(bind_crisp(in, value_of(c, number, ROLE_FIRST), &task->first));
    TRY(bind_crisp(in, duration, &task->duration));
    TRY(bind_crisp(in, renews, &truth));
    task->renews = truth == 1;
    if (truth != 0 && truth != 1)
        return REFUSE(in->error, value_place(in, renews), "%s is %s; write true or false",
                      formula_name(renews), number_text(truth).text);
    if (task->duration < task->every * (1 - ROUNDING))
        return FMSS_OK;
    return REFUSE(in->error, value_place(in, duration),
                  "%s is %s, but a stop must end before the next one, and \"every\" is %s",
                  formula_name(duration), number_text(task->duration).text,
                  number_text(task->every).text);
}

/* Adds a share to all that leave its state. A crisp one may give up what rounding added. */
static fmss_status add_share(const calendar_draft *c, const slot *held, expr share, expr *leaving,
                             maintenance_move *move)
{
    binder *in = c->in;
    const place where = value_place(in, held->value);
    const expression_node node = expression_at(in->pool, share);
    const double before = expression_at(in->pool, *leaving).range.low;
    interval sum;
    *leaving = expression_binary(in->pool, OP_SUM, *leaving, share);
    TRY(expression_status(in->pool, where, in->error));
    TRY(range_to_judge(in, *leaving, (interval){0, 1 + ROUNDING}, &sum));
    if (sum.high > 1 + ROUNDING)
        return REFUSE(
            in->error, where,
            "the shares that maintenance moves from \"%s\" %s %s; they must sum to at "
            "most 1%s",
            c->written->states.items[held->target.state],
            sum.low == sum.high ? "sum to" : "can sum to", number_with_digits(sum.high, 12).text,
            sum.low == sum.high ? "" : ", so write one by the others, as in 1 - coverage");
    move->share = node.op == OP_CONSTANT ? lesser(node.range.low, 1 - before) : 1;
    if (node.op != OP_CONSTANT && move->from != move->to) {
        process *chain = c->chain;
        move->output = chain->transition_count + chain->state_count + chain->calendar.share_count++;
        c->outputs[move->output] = share;
    }
    return FMSS_OK;
}

/* A move from a state to itself only counts toward the sum. */
static fmss_status bind_moves(const calendar_draft *c, size_t number, maintenance_task *task)
{
    binder *in = c->in;
    const size_t *rank = in->symbols[c->owner].rank;
    LIST(maintenance_move) moves = {0};
    expr *leaving = NULL;
    ALLOCATE(leaving, c->written->states.count, in->scratch, in->error);
    for (size_t s = 0; s < c->written->states.count; s++)
        leaving[s] = expression_constant(in->pool, 0);
    for (size_t i = 0; i < c->written->slots.count; i++) {
        const slot *held = slot_of(in->model, c->written, i);
        if (held->target.role != ROLE_MOVE || held->target.task != number)
            continue;
        maintenance_move move = {.from = rank[held->target.state], .to = rank[held->target.to]};
        expr share = 0;
        TRY(bind_probability(in, held->value, &share));
        TRY(add_share(c, held, share, &leaving[held->target.state], &move));
        if (move.from != move.to && move.share > 0)
            APPEND(moves, move, in->memory, in->error);
    }
    task->move_count = moves.count;
    task->moves = moves.items;
    return FMSS_OK;
}

/* Tasks that were set one by one may have left a gap. */
static fmss_status count_tasks(const calendar_draft *c, size_t *count)
{
    while (value_of(c, *count, ROLE_INTERVAL) != NULL)
        ++*count;
    for (size_t i = 0; i < c->written->slots.count; i++) {
        const slot *held = slot_of(c->in->model, c->written, i);
        if (is_of_task(held->target.role) && held->target.task >= *count)
            return REFUSE(c->in->error, value_place(c->in, held->value),
                          "the maintenance has %s but no interval; set %s.%severy",
                          held->target.task > *count       ? "a later task"
                          : held->target.role == ROLE_MOVE ? "a move"
                                                           : "a task",
                          c->written->name, task_prefix(*count).text);
    }
    return FMSS_OK;
}

fmss_status bind_calendar(binder *in, size_t owner, expr *outputs, process *chain)
{
    calendar_draft c = {in, owner, &in->model->symbols.items[owner], .chain = chain};
    calendar *made = &chain->calendar;
    maintenance_task *tasks = NULL;
    c.outputs = outputs;
    TRY(count_tasks(&c, &made->task_count));
    if (made->task_count == 0)
        return FMSS_OK;
    ALLOCATE(tasks, made->task_count, in->memory, in->error);
    made->tasks = tasks;
    made->may_stop = chain->state_count > c.written->states.count;
    made->stopped_state = made->may_stop ? in->symbols[owner].rank[c.written->states.count] : 0;
    for (size_t k = 0; k < made->task_count; k++) {
        TRY(bind_times(&c, k, &tasks[k]));
        TRY(bind_moves(&c, k, &tasks[k]));
    }
    return FMSS_OK;
}

static expr share_of(expression_pool *pool, maintenance_move move, const expr *outputs)
{
    return move.output == 0 ? expression_constant(pool, move.share) : outputs[move.output];
}

static fmss_status move_start(binder *in, const process *chain, const maintenance_task *task,
                              expr *outputs)
{
    expression_pool *pool = in->pool;
    expr *initial = outputs + chain->transition_count;
    expr *before = arena_copy(in->scratch, initial, chain->state_count, sizeof *before);
    if (before == NULL)
        return OUT_OF_MEMORY(in->error);
    for (size_t s = 0; s < chain->state_count; s++) {
        expr kept = expression_constant(pool, 1);
        for (size_t i = 0; i < task->move_count; i++)
            if (task->moves[i].from == s)
                kept = expression_subtract(pool, kept, share_of(pool, task->moves[i], outputs));
        kept = expression_binary(pool, OP_MAX, kept, expression_constant(pool, 0));
        initial[s] = expression_binary(pool, OP_PRODUCT, kept, before[s]);
    }
    for (size_t i = 0; i < task->move_count; i++) {
        const maintenance_move move = task->moves[i];
        initial[move.to] = expression_binary(
            pool, OP_SUM, initial[move.to],
            expression_binary(pool, OP_PRODUCT, share_of(pool, move, outputs), before[move.from]));
    }
    return expression_status(pool, NOWHERE, in->error);
}

fmss_status bind_first_tasks(binder *in, const process *chain, expr *outputs)
{
    for (size_t k = 0; k < chain->calendar.task_count; k++)
        if (chain->calendar.tasks[k].first == 0)
            TRY(move_start(in, chain, &chain->calendar.tasks[k], outputs));
    return FMSS_OK;
}
