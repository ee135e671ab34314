#include "analysis/importance/losses.h"

#include "analysis/bound/sweep.h"
#include "analysis/importance/contrasts.h"
#include "base/number.h"
#include "model/long_run.h"

static const contrast CONTRASTS[] = {
    [IMPROVEMENT] = {.form = DIFFERENCE_OF, .of = {AS_IT_IS, NEVER_FAILING}},
    [FUSSELL_VESELY] = {.form = SHARE_OF, .of = {AS_IT_IS, HELD_BEST}},
    [RAW] = {.form = RATIO_OF, .of = {AS_IT_IS, HELD_WORST}},
    [RRW] = {.form = RATIO_OF, .of = {HELD_BEST, AS_IT_IS}}};

fmss_status losses_check(quantity_id quantity, const measure_kind *kind, fmss_error *error)
{
    if (!quantity_is_ratio(quantity) || kind->sense != RISING || kind->unit == UNIT_PROBABILITY)
        return FMSS_OK;
    return REFUSE(error, NOWHERE,
                  "%s is a ratio of losses, and %s is no loss; ask for --measure %s",
                  quantity_name(quantity), kind->name,
                  kind->timeless    ? "frequency"
                  : kind->over_time ? "production_availability"
                                    : "deficiency");
}

/* The long-run average of a system that settles is an expectation, for which there is one pass. */
fmss_status losses_open(study *s, importance_study *out)
{
    const measure_kind *asked = kind_of(s->query->measures[0]);
    const axis times = s->query->times;
    *out = (importance_study){s, &s->system, asked->complement != NULL ? asked->complement : asked,
                              .sign = asked->complement != NULL ? -1 : 1};
    TRY(importance_make(out));
    if (!out->kind->over_time || out->has_divisor || times.count > 1 ||
        times.values[0] != FMSS_STEADY || system_timed_part(&s->system) != NULL)
        return FMSS_OK;
    measure_kind *momentary = arena_copy(s->memory, out->kind, 1, sizeof *momentary);
    if (momentary == NULL)
        return OUT_OF_MEMORY(s->error);
    momentary->over_time = false;
    out->kind = momentary;
    return importance_make(out);
}

static bool loss_reaches_zero(const cell *bounds, contrast how)
{
    return how.of_complement ? bounds->range.high >= 1 : bounds->range.low <= 0;
}

static fmss_status refuse_zero(const study *s, contrast how, size_t at)
{
    const size_t level_count = s->query->levels.count;
    const double time = s->cuts.times.values[at / level_count];
    return REFUSE(
        s->error, s->source->where,
        "%s divides by the loss, which can be 0 at alpha %s and time %s, and 0 / 0 has no "
        "value; %s, or ask for improvement",
        how.name, number_text(s->cuts.levels.items[at % level_count]).text,
        time == FMSS_STEADY ? "steady" : number_text(time).text,
        time == 0 ? "ask for later times" : "keep the rates above 0");
}

/* Where the loss is 0, only one that a hold brings about has a ratio to it. */
static fmss_status ratio_table(const importance_study *asked, contrast how, bool explains,
                               subject_table *out)
{
    study *s = asked->s;
    const sweep job = {&s->cuts, s->query->levels.count, 1, &asked->f, ATTAINED_END, .share = 0.02};
    grid losses;
    size_t zero = 0;
    TRY(sweep_into_grid(job, &s->threads, s->memory, &losses));
    while (zero < grid_size(&losses) && !loss_reaches_zero(&losses.cells[zero], how))
        zero++;
    if (zero == grid_size(&losses))
        return contrast_table(asked, how, explains, out);
    const fmss_status status =
        how.of[UPPER] == HELD_WORST ? contrast_table(asked, how, explains, out) : FMSS_BAD_INPUT;
    if (status != FMSS_OK)
        return status == FMSS_BAD_INPUT ? refuse_zero(s, how, zero) : status;
    for (size_t i = 0; i < grid_size(&out->table); i++)
        if (loss_reaches_zero(&losses.cells[i % grid_size(&losses)], how) &&
            part_matters(&s->source->parts.items[i / grid_size(&losses)]) &&
            !isinf(out->table.cells[i].range.high))
            return refuse_zero(s, how, i % grid_size(&losses));
    return FMSS_OK;
}

/* 1 less a reliability is 0 too where it has only run out of digits. Unavailability keeps its own,
 * so an infinite end stands only if that has it as well. */
static fmss_status confirm_infinities(const importance_study *asked, contrast how, const grid *out)
{
    importance_study finer = *asked;
    subject_table twins;
    bool any = false;
    for (size_t i = 0; i < grid_size(out); i++)
        any = any || out->cells[i].range.high == (double)INFINITY;
    if (!any)
        return FMSS_OK;
    finer.kind = kind_of(UNAVAILABILITY);
    how.of_complement = false;
    TRY(importance_make(&finer));
    const fmss_status status = contrast_table(&finer, how, false, &twins);
    TRY(status == FMSS_BAD_INPUT ? FMSS_OK : status);
    for (size_t i = 0; i < grid_size(out); i++) {
        const interval twin = status == FMSS_OK ? twins.table.cells[i].range : interval_point(0);
        const interval own = out->cells[i].range;
        const double least = cell_safe_ends(&out->cells[i]).low;
        if (isinf(own.low) ? !isinf(twin.low) : isinf(own.high) && !isinf(twin.high))
            out->cells[i] = (cell){{isinf(least) ? 0 : least, own.high}, .caveats = ENCLOSED};
    }
    return FMSS_OK;
}

fmss_status losses_table(const importance_study *asked, quantity_id quantity, bool explains,
                         subject_table *out)
{
    importance_study of_loss = *asked;
    contrast how = CONTRASTS[quantity];
    how.name = quantity_name(quantity);
    of_loss.sign = 1;
    if (quantity_is_ratio(quantity)) {
        how.of_complement = asked->kind->sense == RISING;
        TRY(ratio_table(&of_loss, how, explains, out));
        return how.of_complement ? confirm_infinities(&of_loss, how, &out->table) : FMSS_OK;
    }
    if (asked->sign < 0)
        how = (contrast){how.name, how.form, {how.of[UPPER], how.of[LOWER]}, false};
    return contrast_table(&of_loss, how, explains, out);
}
