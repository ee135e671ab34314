/* A plane has a slope for each axis, scaled to the box, then its value at the box's lowest corner,
 * and then how far its condition may lie from it. */
#include "analysis/bound/region.h"

#include "analysis/bound/step_search.h"
#include "solver/maximin.h"
#include "solver/range.h"

/* As shares of a condition's size. One that holds at a single corner must survive rounding, and two
 * that only touch must leave nothing between them. The second is far within a tie. */
static const double ROUNDING = 4e-15;
static const double LEAST_SHORTFALL = 1e-12;

typedef struct assumption {
    size_t which, count; /* With the earlier ones. */
    const struct assumption *earlier;
} assumption;

static size_t condition_count(const region_maker *maker)
{
    return maker->failures->verdicts.input_count;
}

static const double *plane_of(const region_maker *maker, const step_region *r, size_t which)
{
    return r->planes + which * (maker->axes.count + 2);
}

/* By the mean value theorem, about the middle of the box. `scratch` has its enclosure. */
static void fit_plane(const region_maker *maker, const tape *program, const interval *box,
                      interval *scratch, interval *room, double *plane)
{
    double *origin = plane + maker->axes.count;
    interval middle[2];
    tape_slopes(program, 1, scratch, room);
    for (size_t i = 0; i < program->input_count; i++) {
        const double width = box[i].high - box[i].low;
        const bool finite = isfinite(room[i].high - room[i].low);
        const double slope = finite ? interval_middle(room[i]) * width : 0;
        plane[maker->places[program->unknowns[i]]] = slope;
        origin[0] -= slope / 2;
        origin[1] += finite ? (room[i].high - room[i].low) * width / 4 : (double)INFINITY;
        room[i] = interval_point(interval_middle(box[i]));
    }
    tape_enclose(program, room, scratch, middle);
    origin[0] += middle[1].low;
    origin[1] += middle[1].high - middle[1].low;
}

static fmss_status enclose_condition(const region_maker *maker, const interval *whole, size_t which,
                                     double *plane, truth *out)
{
    const tape *program = &maker->failures->conditions[which].program;
    interval *box = NULL;
    interval *room = NULL;
    interval ranges[2];
    arena_reset(maker->scratch);
    TRY(tape_box(program, whole, maker->scratch, &box, maker->error));
    ALLOCATE(room, program->input_count + program->scratch_size, maker->scratch, maker->error);
    tape_enclose(program, box, room + program->input_count, ranges);
    fit_plane(maker, program, box, room + program->input_count, room, plane);
    *out = ranges[0].low >= 0 ? HOLDS : ranges[0].high < 0 ? FAILS : IN_DOUBT;
    return FMSS_OK;
}

/* A row that is not negative where the region's truth of a condition is right. */
static void write_row(const region_maker *maker, const step_region *r, size_t which, double *row)
{
    const size_t count = maker->axes.count;
    const double *plane = plane_of(maker, r, which);
    const double size = maker->failures->conditions[which].size;
    const bool holds = r->truths[which] == HOLDS;
    const bool binds = isfinite(plane[count] + plane[count + 1] + size);
    for (size_t k = 0; k <= count; k++)
        row[k] = binds ? plane[k] / (holds ? size : -size) : 0;
    row[count] += binds ? plane[count + 1] / size + (holds ? ROUNDING : -LEAST_SHORTFALL) : 1;
}

/* The point that is furthest from belying any assumption. */
static fmss_status find_centre(const region_maker *maker, step_region *r)
{
    const size_t count = maker->axes.count;
    double *centre = NULL;
    double *rows = NULL;
    double leeway = 0;
    ALLOCATE(centre, count, maker->memory, maker->error);
    if (r->assumed != NULL) {
        arena_reset(maker->scratch);
        ALLOCATE(rows, r->assumed->count * (count + 1), maker->scratch, maker->error);
        for (const assumption *a = r->assumed; a != NULL; a = a->earlier)
            write_row(maker, r, a->which, rows + (a->count - 1) * (count + 1));
        TRY(maximin(r->assumed->count, count, rows, maker->scratch, centre, &leeway, maker->error));
    }
    for (size_t k = 0; k < count; k++) {
        const interval cut = r->box[maker->axes.items[k]];
        centre[k] = interval_clamp(cut, (1 - centre[k]) * cut.low + centre[k] * cut.high);
    }
    r->centre = centre;
    r->box = leeway < 0 ? NULL : r->box;
    return FMSS_OK;
}

/* For a region that has its box and its assumptions, and the truths known over a wider box. */
static fmss_status enclose_conditions(const region_maker *maker, step_region *r)
{
    const size_t stride = maker->axes.count + 2;
    double *planes = NULL;
    uint8_t *truths = NULL;
    ALLOCATE(planes, condition_count(maker) * stride, maker->memory, maker->error);
    ALLOCATE(truths, condition_count(maker), maker->memory, maker->error);
    for (size_t i = 0; i < condition_count(maker); i++) {
        truth found = IN_DOUBT;
        TRY(enclose_condition(maker, r->box, i, planes + i * stride, &found));
        truths[i] = (uint8_t)(found | (r->truths != NULL ? r->truths[i] : 0));
        if (truths[i] == (HOLDS | FAILS)) {
            r->box = NULL;
            return FMSS_OK;
        }
    }
    r->planes = planes;
    r->truths = truths;
    return find_centre(maker, r);
}

fmss_status region_of_box(region_maker *maker, const interval *box, step_region *out)
{
    const compiled_system *system = maker->system;
    if ((maker->scratch = arena_nest(maker->memory)) == NULL)
        return OUT_OF_MEMORY(maker->error);
    ALLOCATE(maker->places, system->unknowns.count, maker->memory, maker->error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        maker->places[u] = maker->axes.count;
        if (is_step_axis(system, box, u))
            APPEND(maker->axes, u, maker->memory, maker->error);
    }
    *out = (step_region){.box = box};
    return enclose_conditions(maker, out);
}

fmss_status region_halve(const region_maker *maker, const step_region *whole, size_t u, side half,
                         step_region *out)
{
    interval *box =
        arena_copy(maker->memory, whole->box, maker->system->unknowns.count, sizeof *box);
    if (box == NULL)
        return OUT_OF_MEMORY(maker->error);
    *(half == LOWER ? &box[u].high : &box[u].low) = interval_middle(box[u]);
    *out = *whole;
    out->box = box;
    return enclose_conditions(maker, out);
}

/* Whether the condition of one plane is nowhere in the box below that of another. */
static bool is_above(size_t count, const double *upper, const double *lower)
{
    double least = upper[count] - lower[count] - upper[count + 1] - lower[count + 1];
    for (size_t k = 0; k < count && least >= 0; k++)
        least += lesser(upper[k] - lower[k], 0);
    return least >= 0;
}

fmss_status region_assume(const region_maker *maker, const step_region *whole, size_t which,
                          truth assumed, step_region *out)
{
    const double *own = plane_of(maker, whole, which);
    uint8_t *truths = arena_copy(maker->memory, whole->truths, condition_count(maker), 1);
    assumption *next = arena_allocate(maker->memory, 1, sizeof *next);
    if (truths == NULL || next == NULL)
        return OUT_OF_MEMORY(maker->error);
    *next =
        (assumption){which, whole->assumed == NULL ? 1 : whole->assumed->count + 1, whole->assumed};
    truths[which] = (uint8_t)assumed;
    for (size_t i = 0; i < condition_count(maker); i++) {
        const double *other = plane_of(maker, whole, i);
        if (truths[i] == IN_DOUBT && (assumed == HOLDS ? is_above(maker->axes.count, other, own)
                                                       : is_above(maker->axes.count, own, other)))
            truths[i] = (uint8_t)assumed;
    }
    *out = (step_region){whole->box, whole->planes, next, truths, NULL};
    return find_centre(maker, out);
}

bool region_bends_with(const region_maker *maker, const step_region *r, size_t u)
{
    for (const assumption *a = r->assumed; a != NULL; a = a->earlier) {
        const tape *program = &maker->failures->conditions[a->which].program;
        if (plane_of(maker, r, a->which)[maker->axes.count + 1] > 0 &&
            tape_input(program, u) < program->input_count)
            return true;
    }
    return false;
}
