#include "analysis/bounds/plan.h"

#include "analysis/bounds/simplex.h"
#include "solver/range.h"

static bool must_search(const worker *w)
{
    return w->study->query->optimizer == FMSS_OPTIMIZER_NLOPT;
}

/* Whether the unit sum of a member is met by leaning its probabilities one way. */
static bool can_lean(const worker *w, const member *part)
{
    return part->source->unit_sum && part->proof.monotone && simplex_suits(w->study, part);
}

static fmss_status note_effects(worker *w, plan *route, member *part, arena *memory)
{
    const tape *law = &part->source->process.law;
    const bool leans = !must_search(w) && can_lean(w, part);
    if (leans)
        simplex_lean(part, route->end);
    for (size_t i = 0; i < law->input_count; i++) {
        const input_effect effect = part->proof.inputs[i];
        unknown_note *note = &w->notes[law->unknowns[i]];
        if (part->input == NULL && !effect.moves_initial)
            continue;
        if (!note->touched)
            APPEND(route->unknowns, law->unknowns[i], memory, &w->error);
        note->touched = true;
        if (leans && effect.moves_initial) {
            note->placed = true;
            w->point[law->unknowns[i]] = part->point[i];
        } else {
            const bool bound = part->source->unit_sum && effect.moves_initial;
            note->effect =
                trend_join(note->effect, bound || must_search(w) ? MIXED : effect.on_sum);
        }
    }
    return FMSS_OK;
}

static fmss_status add_member(worker *w, plan *route, member part, const double *ranks,
                              arena *memory)
{
    const system_part *source = part.source;
    interval *box = NULL;
    TRY(tape_box(&source->process.law, w->box, memory, &box, &w->error));
    ALLOCATE(part.point, source->process.law.input_count, memory, &w->error);
    part.box = box;
    if (source->process.law.input_count > 0) {
        if (part.proof.inputs == NULL)
            TRY(process_prove(&source->process, box, ranks, memory, &part.proof, &w->error));
        TRY(note_effects(w, route, &part, memory));
    }
    APPEND(route->members, part, memory, &w->error);
    return FMSS_OK;
}

static bool binds_from_outside(const worker *w, const plan *route, const system_part *source)
{
    const tape *law = &source->process.law;
    bool touches = false;
    for (size_t i = 0; source->unit_sum && source->used && i < law->input_count; i++)
        touches = touches ||
                  (w->notes[law->unknowns[i]].touched && w->study->users[law->unknowns[i]] > 1);
    for (size_t m = 0; touches && m < route->members.count; m++)
        if (route->members.items[m].source == source)
            return false;
    return touches;
}

/* A shared unknown is held in by the unit sum of every component that has it. */
static fmss_status add_outside_sums(worker *w, plan *route, arena *memory)
{
    const compiled_system *source = w->study->system;
    bool shares = false;
    for (size_t i = 0; i < route->unknowns.count; i++)
        shares = shares || w->study->users[route->unknowns.items[i]] > 1;
    while (shares) {
        const size_t before = route->members.count;
        for (size_t c = 0; c < source->parts.count; c++)
            if (binds_from_outside(w, route, &source->parts.items[c]))
                TRY(add_member(w, route, (member){.source = &source->parts.items[c]}, NULL,
                               memory));
        shares = route->members.count > before;
    }
    return FMSS_OK;
}

static fmss_status pin_unknowns(worker *w, plan *route, arena *memory)
{
    for (size_t i = 0; i < route->unknowns.count; i++) {
        const size_t u = route->unknowns.items[i];
        unknown_note *note = &w->notes[u];
        if (note->placed)
            continue;
        w->point[u] = interval_end(w->box[u], trend_side(note->effect, route->end));
        if (note->effect == MIXED && w->box[u].low < w->box[u].high) {
            APPEND(route->axes, u, memory, &w->error);
            note->axis = (uint32_t)route->axes.count;
        }
    }
    return FMSS_OK;
}

static fmss_status place_member(worker *w, plan *route, member *part, arena *memory)
{
    const tape *law = &part->source->process.law;
    bool sum_is_free = false;
    for (size_t i = 0; i < law->input_count; i++) {
        const unknown_note note = w->notes[law->unknowns[i]];
        part->point[i] = note.touched ? w->point[law->unknowns[i]] : part->box[i].low;
        part->free = part->free || note.axis > 0;
        sum_is_free = sum_is_free || (note.axis > 0 && part->proof.inputs[i].moves_initial);
    }
    if (part->source->unit_sum && sum_is_free)
        APPEND(route->unit_sums, part, memory, &w->error);
    return FMSS_OK;
}

fmss_status plan_cut_box(worker *w, size_t level)
{
    const study *s = w->study;
    TRY(worker_ready(w));
    if (w->notes == NULL)
        ALLOCATE(w->notes, s->system->unknowns.count, &w->kept, &w->error);
    for (size_t u = 0; u < s->system->unknowns.count; u++)
        w->box[u] = fuzzy_cut(&s->numbers[u], s->levels.items[level]);
    return FMSS_OK;
}

void plan_cut_subsystems(worker *w, size_t time, size_t level)
{
    const study *s = w->study;
    for (size_t i = 0; i < s->system->subsystems.count; i++)
        w->box[s->system->subsystems.items[i].unknown] =
            grid_at(&s->subsystems, i, time, level)->range;
}

static bool pins_all(const study *s, const tape *law, process_proof proof)
{
    for (size_t i = 0; i < law->input_count; i++)
        if (proof.inputs[i].on_sum == MIXED || s->users[law->unknowns[i]] > 1)
            return false;
    return true;
}

fmss_status plan_prove_ahead(study *s, objective *goal)
{
    const circuit *polynomial = goal->polynomial;
    process_proof *proofs = NULL;
    ALLOCATE(proofs, polynomial->inputs.count, s->memory, s->error);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const system_part *part = &s->system->parts.items[polynomial->inputs.items[i].component];
        const tape *law = &part->process.law;
        interval *supports = NULL;
        process_proof proof;
        TRY(monitor_poll_seldom(s->watch, i, s->error));
        if (part->unit_sum || law->input_count == 0)
            continue;
        ALLOCATE(supports, law->input_count, s->memory, s->error);
        for (size_t k = 0; k < law->input_count; k++)
            supports[k] = s->numbers[law->unknowns[k]].support;
        TRY(process_prove(&part->process, supports, goal->ranks[i], s->memory, &proof, s->error));
        if (pins_all(s, law, proof))
            proofs[i] = proof;
    }
    goal->proofs = proofs;
    return FMSS_OK;
}

fmss_status plan_open(worker *w, const objective *goal, side end, arena *memory, plan *out)
{
    const circuit *polynomial = goal->polynomial;
    *out = (plan){.goal = goal, .end = end};
    if ((out->slots = circuit_slots(polynomial, memory)) == NULL)
        return OUT_OF_MEMORY(&w->error);
    if (!LIST_RESERVE(out->members, polynomial->inputs.count, memory))
        return OUT_OF_MEMORY(&w->error);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input *input = &polynomial->inputs.items[i];
        const member part = {.source = &w->study->system->parts.items[input->component],
                             .input = input,
                             .proof = goal->proofs == NULL ? (process_proof){0} : goal->proofs[i]};
        TRY(add_member(w, out, part, goal->ranks[i], memory));
    }
    TRY(add_outside_sums(w, out, memory));
    TRY(pin_unknowns(w, out, memory));
    for (size_t m = 0; m < out->members.count; m++)
        TRY(place_member(w, out, &out->members.items[m], memory));
    if (out->axes.count == 0)
        return FMSS_OK;
    if ((out->adjoints = circuit_adjoints(polynomial, memory)) == NULL)
        return OUT_OF_MEMORY(&w->error);
    return must_search(w) ? FMSS_OK : plan_vertices(w, out, memory);
}

void plan_close(worker *w, const plan *route)
{
    for (size_t i = 0; i < route->unknowns.count; i++)
        w->notes[route->unknowns.items[i]] = (unknown_note){0};
}

void member_add_slopes(const worker *w, const member *part, const double *slopes, double *gradient)
{
    const tape *law = &part->source->process.law;
    for (size_t i = 0; i < law->input_count; i++) {
        const size_t axis_number = w->notes[law->unknowns[i]].axis;
        if (axis_number > 0)
            gradient[axis_number - 1] += slopes[i];
    }
}
