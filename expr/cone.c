#include "expr/cone.h"

#include "base/count.h"

fmss_status cone_open(const tape *whole, arena *memory, tape_cone *out, fmss_error *error)
{
    size_t argument_count = 0;
    for (size_t at = 0; at < whole->step_count; at++)
        argument_count += whole->steps[at].f.count;
    *out = (tape_cone){.whole = whole};
    ALLOCATE(out->ranges, whole->scratch_size, memory, error);
    ALLOCATE(out->origins, whole->step_count, memory, error);
    ALLOCATE(out->steps, whole->step_count, memory, error);
    ALLOCATE(out->places, whole->step_count + argument_count, memory, error);
    out->arguments = out->places + whole->step_count;
    return FMSS_OK;
}

static bool has_step(const tape_cone *cone, uint32_t at)
{
    return cone->places[at] < cone->program.step_count && cone->origins[cone->places[at]] == at;
}

static void add_step(tape_cone *cone, uint32_t at)
{
    cone->places[at] = (uint32_t)cone->program.step_count;
    cone->origins[cone->program.step_count++] = at;
}

/* Adds the steps under `at` that the cone lacks, each after its arguments. */
static void gather(tape_cone *cone, uint32_t at)
{
    if (has_step(cone, at))
        return;
    for (size_t i = 0; i < cone->whole->steps[at].f.count; i++)
        gather(cone, cone->whole->steps[at].arguments[i]);
    add_step(cone, at);
}

void cone_cut(tape_cone *cone, size_t output, const interval *scratch)
{
    const uint32_t *root = &cone->whole->outputs[output];
    tape *own = &cone->program;
    *own = (tape){.output_count = 1,
                  .unknowns = cone->origins,
                  .steps = cone->steps,
                  .outputs = &cone->places[*root]};

    /* The inputs come first, and only a first pass can find them. */
    gather(cone, *root);
    const size_t count = own->step_count;
    own->step_count = 0;
    for (size_t i = 0; i < count; i++)
        if (cone->origins[i] < cone->whole->input_count)
            add_step(cone, (uint32_t)cone->origins[i]);
    own->input_count = own->step_count;
    gather(cone, *root);

    uint32_t *next = cone->arguments;
    size_t widest = 0;
    for (size_t at = 0; at < count; at++) {
        const tape_step *step = &cone->whole->steps[cone->origins[at]];
        cone->ranges[at] = scratch[cone->origins[at]];
        cone->steps[at] = (tape_step){step->f, next, step->constant};
        for (size_t i = 0; i < step->f.count; i++)
            *next++ = cone->places[step->arguments[i]];
        widest = greater_size(widest, step->f.count);
    }
    own->scratch_size = 2 * (count + widest);
}
