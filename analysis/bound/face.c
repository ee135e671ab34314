#include "analysis/bound/face.h"

#include "analysis/bound/simplex.h"

#include "solver/range.h"

/* One integration serves all times, and both ends. */
static const double INTEGRATIONS_SPARED = 20;

/* All zero for an unknown that the present face does not touch. */
typedef struct unknown_note {
    bool touched;
    bool placed; /* Its part has put it where the bound needs it. */
    trend effect;
} unknown_note;

/* It is cleared by the unknowns that were touched, so a face of one part costs no more in a large
 * system than in a small one. */
struct face_room {
    struct face_room *next; /* For a face that is opened while this one is. */
    bool taken;
    size_t count;
    double *point;
    interval *box;
    unknown_note *notes;
    uint32_t *places;
};

static fmss_status take_room(workspace *w, size_t count, struct face_room **out)
{
    struct face_room *room = w->room;
    while (room != NULL && (room->taken || room->count < count))
        room = room->next;
    if (room == NULL) {
        ALLOCATE(room, 1, &w->kept, w->error);
        *room = (struct face_room){.next = w->room, .count = count};
        ALLOCATE(room->point, count, &w->kept, w->error);
        ALLOCATE(room->box, count, &w->kept, w->error);
        ALLOCATE(room->notes, count, &w->kept, w->error);
        ALLOCATE(room->places, count, &w->kept, w->error);
        w->room = room;
    }
    room->taken = true;
    *out = room;
    return FMSS_OK;
}

static unknown_note *notes_of(const face *free)
{
    return free->room->notes;
}

static uint32_t users_of(const face *free, size_t u)
{
    return free->f->of->system->unknowns.items[u].users;
}

static fmss_status note_effects(face *free, const face_part *part)
{
    const scope over = free->f->over;
    const system_part *source = part->source;
    const tape *law = &source->process.law;
    const bool proves = over.w->optimizer == FMSS_OPTIMIZER_AUTO;
    const bool leans = proves && source->unit_sum && part->proof.monotone &&
                       simplex_suits(free->f->of->system, source, &part->proof);
    double *leaning = NULL;
    if (leans) {
        ALLOCATE(leaning, law->input_count, over.memory, over.w->error);
        simplex_lean(&source->process, part->box, part->proof.order, over.end, leaning);
    }
    for (size_t i = 0; i < law->input_count; i++) {
        const input_effect effect = part->proof.inputs[i];
        const size_t u = law->unknowns[i];
        unknown_note *note = &notes_of(free)[u];
        if (!note->touched)
            free->point[u] = part->box[i].low;
        if (part->unit_count == 0 && !effect.moves_initial)
            continue;
        if (!note->touched)
            APPEND(free->unknowns, u, over.memory, over.w->error);
        note->touched = true;
        if (leans && effect.moves_initial) {
            note->placed = true;
            free->point[u] = leaning[i];
        } else {
            const bool tied = source->unit_sum && effect.moves_initial;
            note->effect = trend_join(note->effect, tied || !proves ? MIXED : effect.on_sum);
        }
    }
    return FMSS_OK;
}

static fmss_status add_part(face *free, part_reading reading)
{
    const scope over = free->f->over;
    const process *moves = &reading.part->process;
    face_part part = {.source = reading.part, .unit_count = reading.unit_count};
    interval *box = NULL;
    if (moves->law.input_count == 0)
        return FMSS_OK;
    TRY(tape_box(&moves->law, over.box, over.memory, &box, over.w->error));
    part.box = box;
    if (reading.proof != NULL)
        part.proof = *reading.proof;
    else
        TRY(process_prove(moves, box, reading.ranks, over.memory, &part.proof, over.w->error));
    APPEND(free->parts, part, over.memory, over.w->error);
    return note_effects(free, &part);
}

/* Those that a formula reads itself, and not through a law. */
static fmss_status add_own_unknowns(face *free, const measure *f, trend effect)
{
    const scope over = free->f->over;
    const measure_formula *parts = f->formula;
    for (size_t i = 0; parts != NULL && i < parts->program.input_count; i++) {
        const trend own = trend_chain(effect, parts->trends[i]);
        if (i >= parts->own_count) {
            TRY(add_own_unknowns(free, parts->terms[i - parts->own_count], own));
            continue;
        }
        unknown_note *note = &notes_of(free)[parts->program.unknowns[i]];
        if (!note->touched)
            APPEND(free->unknowns, parts->program.unknowns[i], over.memory, over.w->error);
        note->touched = true;
        note->effect = trend_join(note->effect, own);
    }
    return FMSS_OK;
}

static bool binds_from_outside(const face *free, const system_part *source)
{
    const tape *law = &source->process.law;
    bool touches = false;
    for (size_t i = 0; source->unit_sum && source->used && i < law->input_count; i++)
        touches |= notes_of(free)[law->unknowns[i]].touched && users_of(free, law->unknowns[i]) > 1;
    for (size_t m = 0; touches && m < free->parts.count; m++)
        if (free->parts.items[m].source == source)
            return false;
    return touches;
}

/* A shared unknown is held in by the unit sum of every part that has it. */
static fmss_status add_outside_sums(face *free)
{
    const compiled_system *system = free->f->of->system;
    bool shares = false;
    for (size_t i = 0; i < free->unknowns.count; i++) {
        const unknown *value = &system->unknowns.items[free->unknowns.items[i]];
        shares = shares || (value->users > 1 && value->in_unit_sum);
    }
    while (shares) {
        const size_t before = free->parts.count;
        for (size_t c = 0; c < system->parts.count; c++)
            if (binds_from_outside(free, &system->parts.items[c]))
                TRY(add_part(free, (part_reading){.part = &system->parts.items[c]}));
        shares = free->parts.count > before;
    }
    return FMSS_OK;
}

static fmss_status pin_unknowns(face *free)
{
    const scope over = free->f->over;
    for (size_t i = 0; i < free->unknowns.count; i++) {
        const size_t u = free->unknowns.items[i];
        const unknown_note note = notes_of(free)[u];
        if (note.placed)
            continue;
        free->point[u] = interval_end(over.box[u], trend_side(note.effect, over.end));
        if (note.effect == MIXED && over.box[u].low < over.box[u].high) {
            APPEND(free->axes, u, over.memory, over.w->error);
            free->room->places[u] = (uint32_t)free->axes.count;
        }
    }
    for (size_t m = 0; free->axes.count > 0 && m < free->parts.count; m++) {
        face_part *part = &free->parts.items[m];
        for (size_t i = 0; i < part->source->process.law.input_count; i++) {
            const bool is_free = is_free_input(free, part, i);
            part->free |= is_free;
            const size_t u = part->source->process.law.unknowns[i];
            free->box[u] = interval_point(free->point[u]);
            part->sum_is_free |=
                is_free && part->source->unit_sum && part->proof.inputs[i].moves_initial;
        }
    }
    return FMSS_OK;
}

fmss_status face_open(evaluator *f, face *out)
{
    workspace *w = f->over.w;
    *out = (face){.f = f, .work = f->cost, .fresh_work = f->cost};
    TRY(take_room(w, f->of->system->unknowns.count, &out->room));
    out->point = out->room->point;
    out->box = out->room->box;
    out->places = out->room->places;
    if (!LIST_RESERVE(out->parts, f->reading_count, f->over.memory))
        return OUT_OF_MEMORY(w->error);
    for (size_t i = 0; i < f->reading_count; i++) {
        const process *moves = &f->readings[i].part->process;
        out->work += process_work(moves);
        out->fresh_work += process_work(moves) * (moves->ages ? INTEGRATIONS_SPARED : 1);
        TRY(add_part(out, f->readings[i]));
    }
    TRY(add_own_unknowns(out, f->of, RISING));
    TRY(add_outside_sums(out));
    return pin_unknowns(out);
}

void face_close(const face *free)
{
    if (free->room == NULL)
        return;
    free->room->taken = false;
    for (size_t i = 0; i < free->unknowns.count; i++) {
        notes_of(free)[free->unknowns.items[i]] = (unknown_note){0};
        free->room->places[free->unknowns.items[i]] = 0;
    }
}

void face_go_to(const face *free, const double *x)
{
    for (size_t i = 0; i < free->axes.count; i++)
        free->point[free->axes.items[i]] = x[i];
}

void face_read_point(const face *free, double *x)
{
    for (size_t i = 0; i < free->axes.count; i++)
        x[i] = free->point[free->axes.items[i]];
}

bool face_conflicts(const face *free, const double *witness)
{
    for (size_t i = 0; witness != NULL && i < free->unknowns.count; i++) {
        const size_t u = free->unknowns.items[i];
        const unknown_note note = notes_of(free)[u];
        if ((note.placed || note.effect != FLAT) &&
            fabs(witness[u] - free->point[u]) > 1e-12 * fabs(free->point[u]))
            return true;
    }
    return false;
}
