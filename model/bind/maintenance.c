#include "model/bind/maintenance.h"

#include "base/number.h"
#include "model/bind/formula.h"
#include "model/bind/probabilities.h"
#include "model/slots.h"

#define ROUNDING 1e-9

static fmss_status bind_share(binder *in, const formula *value, double *share)
{
    expr e = 0;
    TRY(bind_probability(in, value, &e));
    return need_crisp(in, e, "the share of a move", value_place(in, value), share);
}

/* A move from a state to itself only counts toward the sum. */
static fmss_status bind_moves(binder *in, size_t owner, system_part *part)
{
    const symbol *written = &in->model->symbols.items[owner];
    const size_t *rank = in->symbols[owner].rank;
    maintenance_move *moves = NULL;
    double *leaving = NULL;
    ALLOCATE(moves, written->slots.count, in->memory, in->error);
    ALLOCATE(leaving, written->states.count, in->scratch, in->error);
    part->process.maintenance_moves = moves;
    for (size_t i = 0; i < written->slots.count; i++) {
        const slot *held = &in->model->slots.items[written->slots.items[i]];
        if (held->target.role != ROLE_MOVE)
            continue;
        const size_t from = held->target.state;
        maintenance_move move = {rank[from], rank[held->target.to], 0};
        TRY(bind_share(in, held->value, &move.share));
        if (leaving[from] + move.share > 1 + ROUNDING)
            return REFUSE(in->error, value_place(in, held->value),
                          "the shares that maintenance moves from \"%s\" sum to %s; they must sum "
                          "to at most 1",
                          written->states.items[from],
                          number_with_digits(leaving[from] + move.share, 12).text);
        move.share = lesser(move.share, 1 - leaving[from]);
        leaving[from] += move.share;
        if (move.from != move.to && move.share > 0)
            moves[part->process.maintenance_move_count++] = move;
    }
    return FMSS_OK;
}

static fmss_status refuse_moves(const binder *in, const symbol *written)
{
    for (size_t i = 0; i < written->slots.count; i++) {
        const slot *held = &in->model->slots.items[written->slots.items[i]];
        if (held->target.role == ROLE_MOVE)
            return REFUSE(in->error, value_place(in, held->value),
                          "the maintenance has a move but no interval; set %s.maintenance.every",
                          written->name);
    }
    return FMSS_OK;
}

fmss_status bind_maintenance(binder *in, size_t owner, system_part *part)
{
    const formula *every = model_value(in->model, (target){.role = ROLE_INTERVAL, .owner = owner});
    if (every == NULL)
        return refuse_moves(in, &in->model->symbols.items[owner]);
    TRY(bind_length(in, every, "the interval of maintenance", &part->process.maintenance_interval));
    return bind_moves(in, owner, part);
}
