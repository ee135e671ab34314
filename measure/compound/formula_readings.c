#include "measure/compound/formula_readings.h"

#include <string.h>

#include "base/count.h"
#include "solver/range.h"

typedef struct joined_proof {
    process_proof proof;
    input_effect *inputs; /* Those of the proof. */
} joined_proof;

typedef struct reading_merger {
    const compiled_system *system;
    scope over;
    size_t count;
    part_reading *readings; /* With room for all. */
    joined_proof *proofs;   /* One for each; unused where its inputs have no width. */
    uint32_t *readers;      /* For each unknown, the last reading that has it, plus one; or 0. */
} reading_merger;

static bool has_width(const interval *box, const tape *law)
{
    for (size_t i = 0; i < law->input_count; i++)
        if (box[law->unknowns[i]].low < box[law->unknowns[i]].high)
            return true;
    return false;
}

/* What a term's reading proves of a formula that moves with the term by `effect`. */
static fmss_status prove_through(scope over, part_reading reading, trend effect, joined_proof *own)
{
    process_proof *out = &own->proof;
    const process *moves = &reading.part->process;
    interval *box = NULL;
    input_effect *inputs = NULL;
    size_t *order = NULL;
    if (reading.proof != NULL) {
        *out = *reading.proof;
    } else {
        TRY(tape_box(&moves->law, over.box, over.memory, &box, over.w->error));
        TRY(process_prove(moves, box, reading.ranks, over.memory, out, over.w->error));
    }
    ALLOCATE(inputs, moves->law.input_count, over.memory, over.w->error);
    for (size_t i = 0; i < moves->law.input_count; i++) {
        inputs[i] = out->inputs[i];
        inputs[i].on_sum = trend_chain(effect, inputs[i].on_sum);
    }
    out->inputs = own->inputs = inputs;
    out->monotone = out->monotone && effect != MIXED && out->order != NULL;
    if (!out->monotone || effect != FALLING)
        return FMSS_OK;
    ALLOCATE(order, moves->state_count, over.memory, over.w->error);
    for (size_t s = 0; s < moves->state_count; s++)
        order[s] = out->order[moves->state_count - 1 - s];
    out->order = order;
    return FMSS_OK;
}

static void join_proofs(const process *moves, const process_proof *other, joined_proof *both)
{
    process_proof *own = &both->proof;
    input_effect *inputs = both->inputs;
    for (size_t i = 0; i < moves->law.input_count; i++) {
        inputs[i].on_sum = trend_join(inputs[i].on_sum, other->inputs[i].on_sum);
        inputs[i].ends =
            inputs[i].ends < other->inputs[i].ends ? inputs[i].ends : other->inputs[i].ends;
    }
    own->monotone = own->monotone && other->monotone &&
                    memcmp(own->order, other->order, moves->state_count * sizeof *own->order) == 0;
}

/* The system counts one use of an unknown that the formula reads in two ways. The formula is then
 * not linear in that part, as with two units, and no leaning of its probabilities serves. */
static void mark_shared(const reading_merger *m, size_t u)
{
    part_reading *reading = &m->readings[m->readers[u] - 1];
    if (m->system->unknowns.items[u].users > 1)
        return;
    reading->unit_count = greater_size(reading->unit_count, 2);
    m->proofs[m->readers[u] - 1].proof.monotone = false;
}

static fmss_status add_reading(reading_merger *m, part_reading reading, trend effect)
{
    const process *moves = &reading.part->process;
    joined_proof *proof = has_width(m->over.box, &moves->law) ? &m->proofs[m->count] : NULL;
    if (proof != NULL)
        TRY(prove_through(m->over, reading, effect, proof));
    const size_t last = proof == NULL ? 0 : m->readers[moves->law.unknowns[0]];
    if (last > 0 && processes_are_equal(moves, &m->readings[last - 1].part->process)) {
        part_reading *same = &m->readings[last - 1];
        same->unit_count = greater_size(same->unit_count, reading.unit_count);
        join_proofs(moves, &proof->proof, &m->proofs[last - 1]);
        return FMSS_OK;
    }
    reading.ranks = NULL;
    reading.proof = proof == NULL ? NULL : &proof->proof;
    m->readings[m->count++] = reading;
    for (size_t i = 0; proof != NULL && i < moves->law.input_count; i++) {
        const size_t u = moves->law.unknowns[i];
        const bool is_shared = m->readers[u] > 0;
        if (is_shared)
            mark_shared(m, u);
        m->readers[u] = (uint32_t)m->count;
        if (is_shared)
            mark_shared(m, u);
    }
    return FMSS_OK;
}

/* A unit sum binds an unknown that the formula reads itself, though no term reads that part. */
static fmss_status add_own_unknown(reading_merger *m, size_t u)
{
    for (size_t c = 0; m->system->unknowns.items[u].in_unit_sum && c < m->system->parts.count;
         c++) {
        const system_part *part = &m->system->parts.items[c];
        if (m->readers[u] == 0 && part->used && part->unit_sum &&
            has_width(m->over.box, &part->process.law) &&
            tape_input(&part->process.law, u) < part->process.law.input_count)
            TRY(add_reading(m, (part_reading){.part = part}, MIXED));
    }
    if (m->readers[u] > 0)
        mark_shared(m, u);
    return FMSS_OK;
}

fmss_status formula_list_readings(evaluator *f, evaluator *const *terms)
{
    const measure_formula *source = f->of->formula;
    reading_merger m = {.system = f->of->system, .over = f->over};
    size_t room = source->own_count; /* Each adds at most one. */
    for (size_t t = 0; t < source->term_count; t++)
        room += terms[t]->reading_count;
    ALLOCATE(m.readings, room, f->over.memory, f->over.w->error);
    ALLOCATE(m.proofs, room, f->over.memory, f->over.w->error);
    ALLOCATE(m.readers, m.system->unknowns.count, f->over.memory, f->over.w->error);
    for (size_t t = 0; t < source->term_count; t++)
        for (size_t r = 0; r < terms[t]->reading_count; r++)
            TRY(add_reading(&m, terms[t]->readings[r], source->trends[source->own_count + t]));
    for (size_t i = 0; i < source->own_count; i++)
        TRY(add_own_unknown(&m, source->program.unknowns[i]));
    f->reading_count = m.count;
    f->readings = m.readings;
    return FMSS_OK;
}
