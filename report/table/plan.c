/* A plan in words: the verdict, the design beside its runner-up, and each aim. */
#include "report/table/plan.h"

#include "report/fields.h"
#include "report/table/rounding.h"
#include "report/table/text_grid.h"
#include "report/text.h"
#include "report/verdict.h"

enum {
    MARGIN_DIGITS = 3
};

typedef struct plan_report {
    writer *out;
    const fmss_results *results;
    const plan_outcome *plan;
    const aim_outcome *objective; /* The measure to make best, or NULL. */
} plan_report;

/* The plan's row of a quantity, or NULL. A NULL subject matches any. */
static const fmss_row *row_of(const plan_report *told, const char *quantity, const char *subject)
{
    const fmss_row *rows = &told->results->rows.items[told->plan->first_row];
    for (size_t i = 0; i < told->plan->row_count; i++)
        if (strcmp(rows[i].quantity, quantity) == 0 &&
            (subject == NULL || strcmp(rows[i].subject, subject) == 0))
            return &rows[i];
    return NULL;
}

/* A row's number, or its bounds where they differ. NULL for no row. */
static const char *amount(writer *out, const fmss_row *row)
{
    if (row == NULL)
        return NULL;
    const numeral lower = number_with_digits(row->lower + 0.0, DECISION_DIGITS);
    const numeral upper = number_with_digits(row->upper + 0.0, DECISION_DIGITS);
    return strcmp(lower.text, upper.text) == 0 ? PRINTED(out, "%s", lower.text)
                                               : PRINTED(out, "%s to %s", lower.text, upper.text);
}

/* The choices, and then the cost. */
static void put_design(const plan_report *told)
{
    writer *out = told->out;
    const fmss_row *cost = row_of(told, "cost", NULL);
    const fmss_row *other_cost = row_of(told, "runner_up_cost", NULL);
    const bool has_other = row_of(told, "runner_up_decision", NULL) != NULL;
    text_grid table;
    if (!grid_start(out, told->plan->choice_count + (cost != NULL), 1 + (size_t)has_other, &table))
        return;
    const char **names = grid_add_column(out, &table, &table.keys, "", false);
    const char **chosen =
        grid_add_column(out, &table, table.groups, plan_design_heading(told->plan), true);
    const char **other =
        has_other ? grid_add_column(out, &table, &table.groups[1], "runner-up", true) : NULL;
    if (out->status != FMSS_OK)
        return;
    size_t line = 0;
    for (size_t i = 0; i < told->plan->row_count; i++) {
        const fmss_row *row = &told->results->rows.items[told->plan->first_row + i];
        if (row != cost && strcmp(row->quantity, "decision") != 0)
            continue;
        const size_t at = row == cost ? table.line_count - 1 : line++;
        names[at] = row == cost ? "cost" : text_printable(out, row->subject);
        chosen[at] = amount(out, row);
        if (other != NULL)
            other[at] = amount(out, row == cost ? other_cost
                                                : row_of(told, "runner_up_decision", row->subject));
    }
    grid_write(out, &table);
}

static void put_fact(writer *out, const char *label, const char *text)
{
    put(out, PRINTED(out, "  %-10s%s\n", label, text));
}

static void put_margin(writer *out, double margin, bool met)
{
    const double size = fabs(margin);
    const numeral shown = number_with_digits(size, size < 1 ? MARGIN_DIGITS : DECISION_DIGITS);
    put_fact(
        out, "verdict",
        PRINTED(out, "%s %s", met ? "met, with a margin of" : "NOT MET: it misses by", shown.text));
}

static const char *bounds_phrase(writer *out, const fmss_row *row)
{
    const rounded_bounds shown = round_bounds(rounding_for(1, &row), row);
    const char *trust = isnan(row->error) ? field_status(row->status)
                                          : PRINTED(out, "sampled, with a standard error of %s",
                                                    round_error(row->error).text);
    return shown.single ? PRINTED(out, "%s (%s)", shown.lower.text, trust)
                        : PRINTED(out, "%s to %s (%s)", shown.lower.text, shown.upper.text, trust);
}

static void put_aim(const plan_report *told, const aim_outcome *aim)
{
    writer *out = told->out;
    const fmss_row *row = &told->results->rows.items[aim->row];
    const section part = section_of(out, told->results, aim->measure, (row_span){1, &row});
    put(out, "\n");
    put(out, section_caption(out, &part, part.title, row, ALL_KEYS & ~KEY_BIT(KEY_SCENARIO)));
    put(out, "\n");
    put_fact(out, "wanted", aim_wish(out, aim));
    put_fact(out, "reached", bounds_phrase(out, row));
    const fmss_row *other = row_of(told, "runner_up_measure", NULL);
    if (aim != told->objective)
        put_margin(out, told->results->rows.items[aim->margin_row].lower, aim->met);
    else if (other != NULL)
        put_fact(out, "runner-up", bounds_phrase(out, other));
}

static void put_budget(const plan_report *told)
{
    writer *out = told->out;
    const fmss_row *cost = row_of(told, "cost", NULL);
    if (isnan(told->plan->budget) || cost == NULL)
        return;
    put(out, "\nBudget\n");
    put_fact(out, "wanted",
             PRINTED(out, "a cost of at most %s", field_number(told->plan->budget).text));
    const fmss_row *missed = row_of(told, "margin", "budget");
    put_margin(out, missed != NULL ? missed->lower : fmax(0, told->plan->budget - cost->upper),
               missed == NULL);
}

static void put_plan(writer *out, const fmss_results *results, const plan_outcome *plan)
{
    const plan_report told = {out, results, plan, plan_objective(plan)};
    const fmss_row *first = &results->rows.items[plan->first_row];
    if (!is_base(first))
        put(out, PRINTED(out, "Scenario %s\n", text_printable(out, first->scenario)));
    else if (results->plans.count > 1)
        put(out, "Base case\n");
    put(out, PRINTED(out, "%s\n", plan_verdict(out, plan)));
    if (plan->choice_count > 0)
        put(out, PRINTED(out, "%s\n", plan_assurance(plan)));
    if (plan->choice_count > 0 || row_of(&told, "cost", NULL) != NULL)
        put_design(&told);
    for (size_t i = 0; i < plan->aim_count; i++)
        put_aim(&told, &plan->aims[i]);
    put_budget(&told);
}

void put_plans(writer *out, const fmss_results *results)
{
    for (size_t i = 0; i < results->plans.count && out->status == FMSS_OK; i++) {
        put_plan(out, results, &results->plans.items[i]);
        put(out, "\n");
        arena_reset(&out->memory);
    }
}
