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

KERNEL void jump(const jump_table *t, size_t width, double weight)
{
    const lanes *now = (const lanes *)t->now;
    lanes *next = (lanes *)t->next;
    lanes *sum = (lanes *)t->sum;
    const jump_link *first = t->links;
    const jump_payment *p = t->payments;
    for (size_t at = 0, state = 0; at < t->size; at += width, state++) {
        const jump_link *end = t->link_ends[state];
        lanes own = now[at];
        for (const jump_link *l = first; l < end; l++) {
            const lanes gain = now[l->to] - now[at];
            add_lesser(&own, (lanes[]){LANES_OF(l->first[0]) * gain, LANES_OF(l->first[1]) * gain});
        }
        next[at] = own;
        sum[at] += weight * now[at];
        for (size_t k = 1; k < width; k++) {
            own = now[at + k];
            for (const jump_link *l = first; l < end; l++) {
                const lanes gain = now[l->to + k] - now[at + k];
                add_lesser(&own, (lanes[]){l->rest[0] * gain, l->rest[1] * gain});
            }
            next[at + k] = own;
            sum[at + k] += weight * now[at + k];
        }
        for (; p < t->payment_ends[state]; p++) {
            const double gain = now[p->to][2] + now[at][3];
            const double loss = now[p->to][3] + now[at][2];
            add_lesser(&next[at + p->into],
                       (lanes[]){LANES_OF(p->of_gain[0]) * gain + LANES_OF(p->of_loss[0]) * loss,
                                 LANES_OF(p->of_gain[1]) * gain + LANES_OF(p->of_loss[1]) * loss});
        }
        first = end;
    }
}

KERNEL void take_all(jump_table *table, size_t count, const double *weights)
{
    jump_table t = *table;
    for (size_t n = 0; n < count; n++) {
        floors *spare = t.now;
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
