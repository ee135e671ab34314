/* A plan in words: the verdict, the design beside its runner-up, and each aim. */
#include "report/table/plan.h"

#include "report/fields.h"
#include "report/rounding.h"
#include "report/table/text_grid.h"
#include "report/text.h"
#include "report/verdict.h"

enum {
    MARGIN_DIGITS = 3
};

/* A column with the figures of one design. */
static void add_figures(writer *out, const char *heading, const fmss_row *rows,
                        const text_grid *table, grid_group *group)
{
    const char **cells = grid_add_column(out, table, group, heading, true);
    for (size_t i = 0; cells != NULL && i < table->line_count; i++)
        cells[i] = PRINTED(out, "%s", design_figure(&rows[i]).text);
}

/* The choices, and then the cost. */
static void put_design(writer *out, const plan_design *design)
{
    text_grid table;
    if (design->count == 0 ||
        !grid_start(out, design->count, design->runner_up != NULL ? 2 : 1, &table))
        return;
    const char **names = grid_add_column(out, &table, &table.keys, "", false);
    for (size_t i = 0; names != NULL && i < design->count; i++)
        names[i] = text_printable(out, design_name(design, i));
    add_figures(out, design->heading, design->chosen, &table, &table.groups[0]);
    if (design->runner_up != NULL)
        add_figures(out, "runner-up", design->runner_up, &table, &table.groups[1]);
    grid_write(out, &table);
}

static void put_fact(writer *out, const char *label, const char *text)
{
    put(out, PRINTED(out, "  %-10s%s\n", label, text));
}

static const char *verdict_on(const aim_outcome *aim)
{
    if (aim->wants_proof)
        return "NOT MET, for want of proof: the safe end misses by";
    return aim->met ? "met, with a margin of" : "NOT MET: it misses by";
}

static void put_margin(writer *out, double margin, const aim_outcome *aim)
{
    const double size = fabs(margin);
    const numeral shown = number_with_digits(size, size < 1 ? MARGIN_DIGITS : DECISION_DIGITS);
    put_fact(out, "verdict", PRINTED(out, "%s %s", verdict_on(aim), shown.text));
}

static const char *with_complement(writer *out, numeral bound, numeral rest)
{
    return rest.text[0] == '\0' ? PRINTED(out, "%s", bound.text)
                                : PRINTED(out, "%s (%s)", bound.text, one_less(out, rest));
}

static const char *bounds_phrase(writer *out, const section *part, const fmss_row *row)
{
    const rounding style = rounding_for(1, &row, part->has_probabilities);
    const rounded_bounds shown = round_bounds(style, row);
    const rounded_bounds rest = round_complements(style, row);
    const char *lower = with_complement(out, shown.lower, rest.lower);
    const char *trust = isnan(row->error) ? field_status(row->status)
                                          : PRINTED(out, "sampled, with a standard error of %s",
                                                    round_error(row->error).text);
    return shown.single ? PRINTED(out, "%s (%s)", lower, trust)
                        : PRINTED(out, "%s to %s (%s)", lower,
                                  with_complement(out, shown.upper, rest.upper), trust);
}

static void put_aim(writer *out, const fmss_results *results, const plan_outcome *plan,
                    const aim_outcome *aim)
{
    const fmss_row *row = &results->rows.items[aim->row];
    const section part = section_of(out, results, aim->measure, aim->window, (row_span){1, &row});
    const row_keys keys = ALL_KEYS & ~KEY_BIT(KEY_SCENARIO);
    put(out, PRINTED(out, "\n%s\n", section_caption(out, &part, part.title, row, keys)));
    put_fact(out, "wanted", aim_wish(out, aim));
    put_fact(out, "reached", bounds_phrase(out, &part, row));
    rounded_bounds safe;
    if (round_safe_ends(rounding_for(1, &row, part.has_probabilities), row, &safe))
        put_fact(out, "safe ends", PRINTED(out, "%s to %s", safe.lower.text, safe.upper.text));
    const fmss_row *other = plan_row(results, plan, "runner_up_measure", NULL);
    if (!isnan(aim->limit))
        put_margin(out, results->rows.items[aim->margin_row].lower, aim);
    else if (other != NULL && !aim->is_priced)
        put_fact(out, "runner-up", bounds_phrase(out, &part, other));
}

static void put_budget(writer *out, const fmss_results *results, const plan_outcome *plan)
{
    const fmss_row *cost = plan_row(results, plan, "cost", NULL);
    if (isnan(plan->budget) || cost == NULL)
        return;
    put(out, "\nBudget\n");
    put_fact(out, "wanted", PRINTED(out, "a cost of at most %s", field_number(plan->budget).text));
    const fmss_row *missed = plan_row(results, plan, "margin", "budget");
    put_margin(out, missed != NULL ? missed->lower : fmax(0, plan->budget - cost->upper),
               &(aim_outcome){.met = missed == NULL});
}

static void put_plan(writer *out, const fmss_results *results, const plan_outcome *plan)
{
    const plan_design design = design_of(results, plan);
    const fmss_row *first = &results->rows.items[plan->first_row];
    if (!is_base(first))
        put(out, PRINTED(out, "Scenario %s\n", text_printable(out, first->scenario)));
    else if (results->plans.count > 1)
        put(out, "Base case\n");
    put(out, PRINTED(out, "%s\n", plan_verdict(out, plan)));
    if (plan->choice_count > 0)
        put(out, PRINTED(out, "%s\n", plan_assurance(out, plan)));
    put_design(out, &design);
    for (size_t i = 0; i < plan->aim_count; i++)
        put_aim(out, results, plan, &plan->aims[i]);
    put_budget(out, results, plan);
}

void put_plans(writer *out, const fmss_results *results)
{
    for (size_t i = 0; i < results->plans.count && out->status == FMSS_OK; i++) {
        put_plan(out, results, &results->plans.items[i]);
        put(out, "\n");
        arena_reset(&out->memory);
    }
}
