/* A state's weight moves the sum as the mean with a unit in that state differs from the whole mean.
 *
 * A pool's factor is log-convex in the need, so the law of which units need that pool is MTP2. If
 * no unit is better off in a state that needs it than in one that does not, then by the FKG
 * inequality the mean is no higher given that one unit needs it. The others' law does not depend on
 * which of those states that unit is in. So the weight of its worst state lowers the sum. The same
 * holds upside down, and for a unit that never waits it needs nothing of the others.
 *
 * Which state is the worse, whatever the other units do, is read off the tallies' tables. */
#include "markov/product/proof.h"

#include "base/hash.h"
#include "expr/cone.h"
#include "expr/shape.h"
#include "markov/product/circuit.h"
#include "markov/unproved.h"

/* Comparisons may take so many steps, and some for each product of a pass. */
enum {
    LEAST_STEPS = 1 << 20,
    STEPS_A_PRODUCT = 4,
    DEEPEST_COMPARISON = 3000
};

/* Of two terms of a tally, with the rest of the units anywhere. */
typedef struct term_change {
    uint32_t tally, from, to;
    trend effect;
} term_change;

/* A tally has two, one for each side. */
typedef struct tally_use {
    size_t next; /* The same operand's next use, plus one; or 0. */
} tally_use;

typedef struct product_prover {
    const product_circuit *circuit;
    const double *ranks;
    size_t *first_uses; /* For each tally, as a use's `next`. */
    tally_use *uses;
    LIST(term_change) known;
    hash_index index;
    size_t steps_left, depth;

    trend *pools; /* How a unit's coming to need each moves the sum. */
    arena *scratch;
    fmss_error *error;
} product_prover;

static product_prover prover_for(const process *source, const double *ranks, arena *scratch,
                                 fmss_error *error)
{
    const product_circuit *circuit = source->detail;
    return (product_prover){circuit, ranks,
                            .steps_left = LEAST_STEPS + STEPS_A_PRODUCT * circuit->cost,
                            .scratch = scratch, .error = error};
}

static fmss_status list_uses(product_prover *p)
{
    const size_t count = p->circuit->tallies.count;
    ALLOCATE(p->first_uses, count, p->scratch, p->error);
    ALLOCATE(p->uses, 2 * count, p->scratch, p->error);
    for (size_t use = 0; use < 2 * count; use++) {
        const crew_tally *user = &p->circuit->tallies.items[use / 2];
        size_t *first = &p->first_uses[use % 2 == 0 ? user->left : user->right];
        if (user->table == NULL)
            continue;
        p->uses[use].next = *first;
        *first = use + 1;
    }
    return FMSS_OK;
}

static fmss_status compare(product_prover *p, term_change change, trend *effect);

static fmss_status compare_in(product_prover *p, size_t use, term_change *change)
{
    const crew_tally *user = &p->circuit->tallies.items[use / 2];
    const size_t columns = p->circuit->tallies.items[user->right].term_count;
    const bool is_left = use % 2 == 0;
    const size_t others = is_left ? columns : p->circuit->tallies.items[user->left].term_count;
    for (size_t i = 0; i < others && change->effect != MIXED; i++) {
        const uint32_t *line = user->table + (is_left ? i : i * columns);
        const size_t stride = is_left ? columns : 1;
        const term_change next = {(uint32_t)(use / 2), line[change->from * stride],
                                  line[change->to * stride], FLAT};
        TRY(compare(p, next, &change->effect));
    }
    return FMSS_OK;
}

static bool recall(const product_prover *p, uint64_t hash, term_change *change)
{
    hash_probe probe = hash_find(hash);
    for (size_t at = 0; hash_next(&p->index, &probe, &at);) {
        const term_change known = p->known.items[at];
        if (known.tally == change->tally && known.from == change->from && known.to == change->to) {
            *change = known;
            return true;
        }
    }
    return false;
}

static fmss_status work_out(product_prover *p, uint64_t hash, term_change *change)
{
    p->depth++;
    for (size_t use = p->first_uses[change->tally]; use > 0; use = p->uses[use - 1].next)
        TRY(compare_in(p, use - 1, change));
    p->depth--;
    APPEND(p->known, *change, p->scratch, p->error);
    return hash_add(&p->index, hash, p->known.count - 1, p->scratch) ? FMSS_OK
                                                                     : OUT_OF_MEMORY(p->error);
}

/* Joins to `*effect` that of a change on the ranks. */
static fmss_status compare(product_prover *p, term_change change, trend *effect)
{
    const uint32_t *states = p->circuit->states;
    const uint64_t hash = hash_mix(hash_mix(hash_mix(0, change.tally), change.from), change.to);
    if (change.from == change.to)
        return FMSS_OK;
    if (change.tally == p->circuit->whole) {
        const double gain = p->ranks[states[change.to]] - p->ranks[states[change.from]];
        change.effect = trend_of_slope(interval_point(gain));
    } else if (p->steps_left == 0 || p->depth == DEEPEST_COMPARISON) {
        change.effect = MIXED;
    } else {
        p->steps_left--;
        if (!recall(p, hash, &change))
            TRY(work_out(p, hash, &change));
    }
    *effect = trend_join(*effect, change.effect);
    return FMSS_OK;
}

static const crew_tally *states_of(const product_prover *p, const product_member *member)
{
    return &p->circuit->tallies.items[member->states];
}

/* Each pair is compared one way round, which halves what is to be remembered. */
static fmss_status compare_states(product_prover *p, const product_member *member, size_t from,
                                  size_t to, trend *effect)
{
    const term_change upward = {(uint32_t)member->states, (uint32_t)(from < to ? from : to),
                                (uint32_t)(from < to ? to : from), FLAT};
    trend found = FLAT;
    TRY(compare(p, upward, &found));
    *effect = trend_join(*effect, from < to ? found : trend_reverse(found));
    return FMSS_OK;
}

/* A unit that may need either of two pools ties them in a way that is not MTP2. */
static fmss_status note_needs(product_prover *p, const product_member *member)
{
    const size_t count = states_of(p, member)->term_count;
    for (size_t to = 0; to < count; to++)
        for (size_t from = 0; member->pools[to] != NO_POOL && from < count; from++) {
            trend *effect = &p->pools[member->pools[to]];
            if (member->pools[from] == NO_POOL)
                TRY(compare_states(p, member, from, to, effect));
            else if (member->pools[from] != member->pools[to])
                *effect = MIXED;
        }
    return FMSS_OK;
}

static fmss_status prove_pools(product_prover *p)
{
    TRY(list_uses(p));
    ALLOCATE(p->pools, p->circuit->pool_count, p->scratch, p->error);
    for (size_t m = 0; p->ranks != NULL && m < p->circuit->members.count; m++)
        TRY(note_needs(p, &p->circuit->members.items[m]));
    return FMSS_OK;
}

static fmss_status trend_of_weight(product_prover *p, const product_member *member, size_t state,
                                   trend *effect)
{
    const size_t count = states_of(p, member)->term_count;
    *effect = p->ranks == NULL ? MIXED : FLAT;
    for (size_t from = 0; from < count && *effect != MIXED; from++) {
        const size_t pool = member->pools[from];
        if (pool != NO_POOL)
            *effect =
                trend_join(*effect, pool == member->pools[state] ? p->pools[pool]
                                                                 : trend_reverse(p->pools[pool]));
        TRY(compare_states(p, member, from, state, effect));
    }
    return FMSS_OK;
}

/* ---- From the weights to the unknowns -------------------------------------------------------- */

typedef struct weight_tracer {
    interval *scratch, *slopes;
    tape_cone cone;
    bool *seen; /* For each input: it moves some weight. */
    input_effect *inputs;
} weight_tracer;

/* The sum is a ratio of two linear functions of a weight that a single unit has. */
static void trace(weight_tracer *t, size_t output, trend direction, bool single)
{
    const tape *weight = &t->cone.program;
    cone_cut(&t->cone, output, t->scratch);
    tape_slopes(weight, 0, t->cone.ranges, t->slopes);
    for (size_t i = 0; i < weight->input_count; i++) {
        const size_t input = weight->unknowns[i];
        const trend on_weight = trend_of_slope(t->slopes[i]);
        if (on_weight == FLAT)
            continue;
        const bool by_ends = single && !t->seen[input] &&
                             (on_weight != MIXED || tape_is_endwise(weight, 0, i, t->cone.ranges));
        t->inputs[input].ends = by_ends ? ENDWISE_IN_THE_LIMIT : ENDWISE_NEVER;
        t->inputs[input].on_sum =
            trend_join(t->inputs[input].on_sum, trend_chain(direction, on_weight));
        t->seen[input] = true;
    }
}

static fmss_status tracer_open(const tape *law, const interval *box, const product_prover *p,
                               weight_tracer *t)
{
    ALLOCATE(t->scratch, law->scratch_size + law->input_count + law->output_count, p->scratch,
             p->error);
    ALLOCATE(t->seen, law->input_count, p->scratch, p->error);
    t->slopes = t->scratch + law->scratch_size;
    tape_enclose(law, box, t->scratch, t->slopes + law->input_count);
    for (size_t i = 0; i < law->input_count; i++)
        t->inputs[i].on_sum = FLAT;
    return cone_open(law, p->scratch, &t->cone, p->error);
}

static fmss_status prove(product_prover *p, const tape *law, const interval *box, weight_tracer *t)
{
    const product_member *members = p->circuit->members.items;
    TRY(tracer_open(law, box, p, t));
    TRY(prove_pools(p));
    for (size_t m = 0; m < p->circuit->members.count; m++) {
        const crew_tally *states = states_of(p, &members[m]);
        for (size_t s = 0; s < states->term_count; s++) {
            trend direction = MIXED;
            TRY(trend_of_weight(p, &members[m], s, &direction));
            trace(t, states->terms[s].first, direction, members[m].count == 1);
        }
    }
    return FMSS_OK;
}

fmss_status product_prove(const process *source, const interval *box, const double *ranks,
                          arena *memory, process_proof *out, fmss_error *error)
{
    weight_tracer t = {0};
    arena scratch = {0};
    product_prover p = prover_for(source, ranks, &scratch, error);
    TRY(unproved_effects(source, ranks, memory, out, &t.inputs, error));
    const fmss_status status = prove(&p, &source->law, box, &t);
    arena_free(&scratch);
    return status;
}

/* ---- From one form to another ---------------------------------------------------------------- */

static trend trend_of_need(const product_prover *p, size_t pool)
{
    return pool == NO_POOL ? FLAT : p->pools[pool];
}

/* A change moves the sum as it favours one state of a unit over another, times what the mean with
 * the unit in the one exceeds that in the other. So a common factor of all its modes has a sign,
 * though a mild mode alone has none. */
static fmss_status compare_member(product_prover *p, const product_member *member,
                                  const interval *ratios, bool *is_worst, trend *effect)
{
    const size_t count = states_of(p, member)->term_count;
    for (size_t to = 0; to < count; to++) {
        is_worst[to] = true;
        for (size_t from = 0; from < count; from++) {
            const size_t pools[] = {member->pools[from], member->pools[to]};
            const interval lead = interval_subtract(ratios[to], ratios[from]);
            const trend favour =
                trend_of_slope((interval){without_residue(lead.low, ratios[to].low),
                                          without_residue(lead.high, ratios[from].low)});
            trend gain = FLAT;
            if (favour == FLAT && !is_worst[to])
                continue;
            TRY(compare_states(p, member, from, to, &gain));
            is_worst[to] &= !(gain & RISING) && (pools[0] == NO_POOL || pools[0] == pools[1]);
            if (pools[0] != pools[1])
                gain = trend_join(gain, trend_join(trend_of_need(p, pools[1]),
                                                   trend_reverse(trend_of_need(p, pools[0]))));
            *effect = trend_join(*effect, trend_chain(favour, gain));
        }
    }
    return FMSS_OK;
}

/* A larger crew favours a smaller need. */
static fmss_status compare_forms(product_prover *p, const product_change *change, bool *is_worst,
                                 trend *effect)
{
    const product_circuit *to = change->to->detail;
    TRY(prove_pools(p));
    *effect = FLAT;
    for (size_t pool = 0; pool < to->pool_count; pool++) {
        const double fewer = p->circuit->crews[pool] - to->crews[pool];
        *effect =
            trend_join(*effect, trend_chain(trend_of_slope(interval_point(fewer)), p->pools[pool]));
    }
    for (size_t m = 0; m < to->members.count; m++) {
        const product_member *member = &to->members.items[m];
        const size_t first = states_of(p, member)->terms->first;
        TRY(compare_member(p, member, change->ratios + first, is_worst + first, effect));
    }
    return FMSS_OK;
}

fmss_status product_compare(product_change *change, const double *ranks, arena *memory,
                            trend *effect, fmss_error *error)
{
    bool *is_worst = NULL;
    ALLOCATE(is_worst, change->from->law.output_count, memory, error);
    change->is_worst = is_worst;
    arena scratch = {0};
    product_prover p = prover_for(change->from, ranks, &scratch, error);
    const fmss_status status = compare_forms(&p, change, is_worst, effect);
    arena_free(&scratch);
    return status;
}
