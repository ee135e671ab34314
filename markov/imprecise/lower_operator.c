#include "markov/imprecise/lower_operator.h"

#include "base/processor.h"
#include "fuzzy/interval.h"

typedef double lanes __attribute__((vector_size(sizeof(floors)), aligned(8), may_alias));

#define LANES_OF(some) (*(const lanes *)(some).end)

KERNEL void add_lesser(lanes *sum, const lanes both[2])
{
    lanes least;
    for (size_t i = 0; i < LANES; i++)
        least[i] = lesser(both[0][i], both[1][i]);
    *sum += least;
}

/* For `count` of a state's floors, from number `k` on. They stay in registers meanwhile. */
KERNEL void follow_links(const jump_table *t, size_t at, size_t k, size_t count,
                         const jump_link *first, const jump_link *end, double weight)
{
    const lanes *now = (const lanes *)t->now + k;
    lanes here[GROUP];
    lanes own[GROUP];
    for (size_t i = 0; i < count; i++) {
        own[i] = here[i] = now[at + i];
        ((lanes *)t->sum)[at + k + i] += weight * here[i];
    }
    for (const jump_link *l = first; l < end; l++)
        for (size_t i = 0; i < count; i++) {
            const size_t half = k + i == 0; /* Only the first floors hold a centre. */
            const double *least = l->chances[0];
            const double *most = l->chances[1];
            const lanes gain = now[l->to + i] - here[i];
            add_lesser(&own[i],
                       (lanes[]){(lanes){least[0], least[0], least[half], least[half]} * gain,
                                 (lanes){most[0], most[0], most[half], most[half]} * gain});
        }
    for (size_t i = 0; i < count; i++)
        ((lanes *)t->next)[at + k + i] = own[i];
}

KERNEL void jump(const jump_table *t, size_t width, double weight)
{
    const floors *now = t->now;
    const jump_link *first = t->links;
    const jump_payment *p = t->payments;
    for (size_t at = 0, state = 0; at < t->size; at += width, first = t->link_ends[state++]) {
        const jump_payment *last = t->payment_ends[state];
        follow_links(t, at, 0, width < GROUP ? width : GROUP, first, t->link_ends[state], weight);
        for (size_t k = GROUP; k < width; k += GROUP)
            follow_links(t, at, k, GROUP, first, t->link_ends[state], weight);
        for (; p < last; p++) {
            const double gain = now[p->to].end[2] + now[at].end[3];
            const double loss = now[p->to].end[3] + now[at].end[2];
            add_lesser((lanes *)t->next + at + p->into,
                       (lanes[]){LANES_OF(p->of_gain[0]) * gain + LANES_OF(p->of_loss[0]) * loss,
                                 LANES_OF(p->of_gain[1]) * gain + LANES_OF(p->of_loss[1]) * loss});
        }
    }
}

KERNEL void take_all(jump_table *table, size_t count, const double *weights)
{
    jump_table t = *table;
    for (size_t n = 0; n < count; n++) {
        floors *spare = t.now;
        if (t.width == 1)
            jump(&t, 1, weights[n]);
        else if (t.width == 2)
            jump(&t, 2, weights[n]);
        else if (t.width == GROUP)
            jump(&t, GROUP, weights[n]);
        else if (t.width > GROUP)
            jump(&t, t.width, weights[n]);
        t.now = t.next;
        t.next = spare;
    }
    *table = t;
}

FOR_PROCESSOR("avx2") static void with_avx2(jump_table *t, size_t count, const double *weights)
{
    take_all(t, count, weights);
}

void jumps_take(jump_table *t, size_t count, const double *weights)
{
    if (PROCESSOR_HAS("avx2"))
        with_avx2(t, count, weights);
    else
        take_all(t, count, weights);
}
