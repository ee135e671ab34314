#include "ugf/composer.h"

#include "base/count.h"

fmss_status composer_open(composer *c, size_t unknown_count)
{
    c->memory = c->pool->memory;
    c->path.memory = c->other_path.memory = c->memory;
    c->path.watch = c->other_path.watch = c->watch;
    ALLOCATE(c->outside, unknown_count, c->memory, c->error);
    ALLOCATE(c->polynomial, 1, c->memory, c->error);
    c->polynomial->slot_count = CERTAIN.count;
    return FMSS_OK;
}

void composer_close(composer *c)
{
    arena_free(&c->raw);
    arena_free(&c->scratch);
}

fmss_status composer_spend(composer *c, size_t work, size_t term_count)
{
    if (work > c->work_left || term_count > c->most_terms) {
        c->overflowed = true;
        return REFUSE(c->error, NOWHERE,
                      "the system has too many distinct states to compose; name fewer components "
                      "twice, or give performances a common step");
    }
    const size_t before = c->work_left;
    c->work_left -= work;
    return before >> 16 == c->work_left >> 16 ? FMSS_OK : monitor_poll(c->watch, c->error);
}

bundle composer_slots(composer *c, size_t count)
{
    const bundle fresh = {(uint32_t)c->polynomial->slot_count, (uint32_t)count};
    c->polynomial->slot_count += count;
    return fresh;
}

fmss_status composer_input(composer *c, expression_node unit, bundle *out)
{
    while (c->input_of.count <= unit.index)
        APPEND(c->input_of, 0, c->memory, c->error);
    if (c->input_of.items[unit.index] == 0) {
        const circuit_input added = {unit.index, 0, composer_slots(c, unit.count)};
        APPEND(c->polynomial->inputs, added, c->memory, c->error);
        c->input_of.items[unit.index] = c->polynomial->inputs.count;
    }
    circuit_input *input = &c->polynomial->inputs.items[c->input_of.items[unit.index] - 1];
    input->unit_count = greater_size(input->unit_count, (size_t)unit.copy + 1);
    *out = input->states;
    return FMSS_OK;
}

fmss_status composer_gate(composer *c, gate added, size_t cost)
{
    APPEND(c->polynomial->gates, added, c->memory, c->error);
    c->polynomial->cost += cost + 4;
    return FMSS_OK;
}

void composer_make_room(composer *c, size_t forward, size_t backward)
{
    c->polynomial->forward_room = greater_size(c->polynomial->forward_room, forward);
    c->polynomial->backward_room = greater_size(c->polynomial->backward_room, backward);
}

void operands_release(composer *c, operands *parts)
{
    for (size_t i = 0; i < parts->common.count; i++)
        c->outside[parts->common.items[i]]--;
    parts->common.count = 0;
}
