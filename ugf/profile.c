#include "ugf/profile.h"

#include "solver/range.h"

static fmss_status find_if_plain(profile *value, arena *memory, fmss_error *error)
{
    const tape *program = &value->program;
    bool *used = NULL;
    ALLOCATE(used, program->step_count, memory, error);
    value->plain = true;
    for (size_t at = program->input_count; at < program->step_count; at++) {
        const tape_step *step = &program->steps[at];
        for (size_t i = 0; i < step->f.count; i++) {
            const size_t argument = step->arguments[i];
            if (used[argument] && program->steps[argument].f.op != OP_CONSTANT)
                value->plain = false;
            used[argument] = true;
        }
        /* These two jump, so their ranges have gaps that a later operation could fall into. */
        if (step->f.op == OP_STEP || step->f.op == OP_IF)
            value->plain = false;
    }
    return FMSS_OK;
}

fmss_status profile_compile(const expression_pool *pool, expr e, const fuzzy_number *numbers,
                            arena *memory, profile *out, fmss_error *error)
{
    out->numbers = numbers;
    TRY(tape_compile(pool, 1, &e, memory, &out->program, error));
    return find_if_plain(out, memory, error);
}

fmss_status profile_box(const profile *value, double alpha, arena *memory, interval **out,
                        fmss_error *error)
{
    ALLOCATE(*out, value->program.input_count, memory, error);
    for (size_t i = 0; i < value->program.input_count; i++)
        (*out)[i] = fuzzy_cut(&value->numbers[value->program.unknowns[i]], alpha);
    return FMSS_OK;
}

fmss_status profile_cut(const profile *value, double alpha, arena *scratch, interval *cut,
                        bool *searched, fmss_error *error)
{
    const tape *program = &value->program;
    interval *box = NULL;
    arena_reset(scratch);
    TRY(profile_box(value, alpha, scratch, &box, error));
    if (value->plain) {
        interval *steps = NULL;
        ALLOCATE(steps, program->scratch_size, scratch, error);
        tape_enclose(program, box, steps, cut);
        if (isfinite(interval_magnitude(*cut)))
            return FMSS_OK;
    }
    extreme low;
    extreme high;
    TRY(tape_extreme(program, box, LOWER, *searched ? TO_SEARCH : TO_PROVE, scratch, &low, NULL,
                     error));
    TRY(tape_extreme(program, box, UPPER, *searched ? TO_SEARCH : TO_PROVE, scratch, &high, NULL,
                     error));
    *cut = (interval){low.value, high.value};
    *searched = *searched || !low.proved || !high.proved;
    return FMSS_OK;
}

fmss_status profile_cuts(const profile *value, arena *scratch, interval *cuts, bool *searched,
                         fmss_error *error)
{
    for (size_t level = 0; level < PROFILE_LEVELS; level++)
        TRY(profile_cut(value, (double)level / (PROFILE_LEVELS - 1), scratch, &cuts[level],
                        searched, error));
    return FMSS_OK;
}

double profile_precision(const profile *value)
{
    return value->plain ? 1e-14 : 1e-10;
}

double cuts_tolerance(const interval *cuts)
{
    return 1e-11 * interval_magnitude(cuts[0]);
}

bool cuts_agree(const interval *a, const interval *b)
{
    const double tolerance = cuts_tolerance(a);
    for (size_t level = 0; level < PROFILE_LEVELS; level++)
        if (fabs(a[level].low - b[level].low) > tolerance ||
            fabs(a[level].high - b[level].high) > tolerance)
            return false;
    return true;
}

double cuts_key(const interval *cuts)
{
    double sum = 0;
    for (size_t level = 0; level < PROFILE_LEVELS; level++)
        sum += 0.45 * cuts[level].low + 0.55 * cuts[level].high;
    return sum / PROFILE_LEVELS;
}
