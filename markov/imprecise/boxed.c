#include "markov/imprecise/boxed.h"

#include "markov/kind.h"

fmss_status boxed_open(boxed_process *b)
{
    const size_t count = b->source->law.input_count;
    ALLOCATE(b->box, count, b->memory, b->error);
    ALLOCATE(b->centre, count, b->memory, b->error);
    if (!LIST_RESERVE(b->axes, count, b->memory) || (b->box_memory = arena_nest(b->memory)) == NULL)
        return OUT_OF_MEMORY(b->error);
    return FMSS_OK;
}

bool boxed_move(boxed_process *b, centred_box over)
{
    const tape *law = &b->source->law;
    bool changed = tape_gather(law, over.centre, b->centre);
    b->over = over;
    b->axes.count = 0;
    for (size_t i = 0; i < law->input_count; i++) {
        const interval cut = over.box[law->unknowns[i]];
        changed |= cut.low != b->box[i].low || cut.high != b->box[i].high;
        b->box[i] = cut;
        if (cut.low < cut.high)
            b->axes.items[b->axes.count++] = law->unknowns[i];
    }
    if (changed) {
        b->of_box = NULL;
        arena_reset(b->box_memory);
    }
    return changed;
}

fmss_status boxed_expect(boxed_process *b, expected_worth wanted, interval *out)
{
    const size_t width = FIRST_SLOPE + (wanted.with_slopes ? b->axes.count : 0);
    interval limits = interval_point(wanted.worths[0]);
    for (size_t s = 0; s < b->source->state_count; s++)
        limits = interval_hull(limits, interval_point(wanted.worths[s]));
    for (size_t part = 0; part < width; part++)
        out[part] = part < FIRST_SLOPE ? limits : WHOLE_LINE;
    if (!wanted.gives_up)
        TRY(b->source->kind->expect(b, &wanted, out));
    for (size_t part = 0; part < width; part++) {
        const bool known = isfinite(out[part].low) && isfinite(out[part].high);
        if (part < FIRST_SLOPE)
            out[part] = known ? interval_meet(out[part], limits) : limits;
        else if (!known)
            out[part] = WHOLE_LINE;
    }
    return FMSS_OK;
}
