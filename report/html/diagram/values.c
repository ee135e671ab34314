#include "report/html/diagram/values.h"

#include "model/slots.h"
#include "report/html/diagram/canvas.h"
#include "report/html/diagram/spelling.h"

enum {
    MOST_VALUES = 30
};

static void put_demand(writer *out, const fmss_model *model)
{
    const formula *value = model_value(model, (target){.role = ROLE_DEMAND});
    put(out, "<p>The demand");
    if (model->performance_unit != NULL)
        put_html(out, ", in <bdi>%s</bdi>,", model->performance_unit);
    put(out, " is ");
    if (model_has_demand_table(model))
        put_html(out, "a table of %s equally likely loads, times ",
                 count_text(out, model->period_count));
    put_html(out, "<strong>%s</strong>", spell_formula(out, value));
    put(out, ". The system is available when it delivers at least that.</p>\n");
}

static const char *kind_of(const symbol *item)
{
    if (item->kind == SYMBOL_VARIABLE)
        return "random";
    if (item->kind == SYMBOL_PARAMETER)
        return "constant";
    return item->kind == SYMBOL_DEFINITION ? "formula" : NULL;
}

void put_demand_and_values(writer *out, const fmss_model *model)
{
    put_demand(out, model);
    size_t count = 0;
    for (size_t i = 0; i < model->symbols.count; i++) {
        const symbol *item = &model->symbols.items[i];
        if (kind_of(item) == NULL || count++ >= MOST_VALUES)
            continue;
        if (count == 1)
            put(out, "<div class=\"scrolls\"><table><tr><th>name<th>kind<th>value</tr>\n");
        const formula *value = model_value(model, (target){.role = ROLE_MEANING, .owner = i});
        put_html(out, "<tr><td>%s</td><td>%s</td><td>%s</td></tr>\n", item->name, kind_of(item),
                 spell_formula(out, value));
    }
    put(out, count > 0 ? "</table></div>\n" : "");
    if (count > MOST_VALUES)
        put_html(out, "<p>And %s more names.</p>\n", count_text(out, count - MOST_VALUES));
}

static bool has_fuzzy_value(const fmss_model *model)
{
    for (size_t i = 0; i < model->slots.count; i++) {
        const formula *value = model->slots.items[i].value;
        for (size_t k = 0; k < value->count; k++)
            if (value->tokens[k].kind == TOKEN_FUZZY)
                return true;
    }
    return false;
}

void put_notation(writer *out, const fmss_model *model)
{
    if (has_fuzzy_value(model))
        put(out, "<p>A value in brackets is known only roughly. It lies between its first number "
                 "and its last, and most plausibly at or between any in the middle.</p>\n");
}
