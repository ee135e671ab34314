#include "input/plan.h"

#include "model/keys.h"
#include "model/syntax/lexer.h"

static const vocabulary PLAN_KEYS = {"a plan", (const char *const[]){"choose", "cost", "budget",
                                                                     "judge", "require", "maximize",
                                                                     "minimize", NULL}};

static const vocabulary CHOICE_KEYS = {"a choice", (const char *const[]){"values", "range", NULL}};

static const vocabulary REQUIREMENT_KEYS = {
    "a requirement", (const char *const[]){"measure", "at_least", "at_most", "alpha", "time",
                                           "window", "method", NULL}};

static const vocabulary GOAL_KEYS = {
    "a measure to maximize or minimize",
    (const char *const[]){"measure", "alpha", "time", "window", "method", NULL}};

static const vocabulary JUDGE_KEYS = {"\"judge\"",
                                      (const char *const[]){"alpha", "time", "window", NULL}};

static const char *const AIM_KEYS[] = {[FMSS_AT_LEAST] = "at_least",
                                       [FMSS_AT_MOST] = "at_most",
                                       [FMSS_MAXIMIZE] = "maximize",
                                       [FMSS_MINIMIZE] = "minimize"};

static fmss_status read_number(const reader *in, const document_node *item, const char *what,
                               double *number)
{
    const source given = {.value = fmss_expression(item->text)};
    const lexeme *word = NULL;
    const fmss_status status = lex(&given, in->file, in->scratch, &word, in->error);
    if (status != FMSS_OK && status != FMSS_BAD_INPUT)
        return status;
    const bool negative = status == FMSS_OK && lexeme_is(word, "-");
    if (negative || (status == FMSS_OK && lexeme_is(word, "+")))
        word++;
    if (status != FMSS_OK || word[0].kind != LEXEME_NUMBER || word[1].kind != LEXEME_END)
        return REFUSE(in->error, node_place(in, item), "%s must be one finite number", what);
    *number = negative ? 0 - word->number : word->number;
    return FMSS_OK;
}

static fmss_status read_values(const reader *in, const document_node *list, choice *out)
{
    if (node_is_empty(list) || (list->kind == NODE_LIST && list->entries.count == 0))
        return REFUSE(in->error, node_place(in, list),
                      "the choice of \"%s\" needs at least one value", out->name);
    TRY(check_whole_list(in, list));
    double *values = NULL;
    out->count = item_count(list);
    ALLOCATE(values, out->count, in->scratch, in->error);
    out->values = values;
    for (size_t i = 0; i < out->count; i++)
        TRY(read_number(in, item_at(list, i), "each value of a choice", &values[i]));
    return FMSS_OK;
}

static fmss_status read_range(const reader *in, const document_node *list, choice *out)
{
    if (item_count(list) != 2)
        return REFUSE(in->error, node_place(in, list),
                      "the range of \"%s\" must be two numbers, as [low, high]", out->name);
    TRY(read_number(in, item_at(list, 0), "each end of a range", &out->range.low));
    return read_number(in, item_at(list, 1), "each end of a range", &out->range.high);
}

static fmss_status read_choice(const reader *in, entry named)
{
    choice added = {.name = named.key->text, .at = named.key->at};
    if (named.value->kind == NODE_MAP)
        TRY(check_keys(in, named.value, &CHOICE_KEYS));
    const entry *values = find_entry(named.value, "values");
    const entry *range = find_entry(named.value, "range");
    if ((values == NULL) == (range == NULL))
        return REFUSE(in->error, node_place(in, named.value),
                      "the choice of \"%s\" needs either {values: [...]} or {range: [low, high]}",
                      added.name);
    TRY(values != NULL ? read_values(in, values->value, &added)
                       : read_range(in, range->value, &added));
    return build_choice(in->model, added, in->error);
}

/* A number, or the one word that stands for `meaning`. Leaves `number` if there is no such key. */
static fmss_status read_number_or(const reader *in, const document_node *map, const char *key,
                                  const char *word, double meaning, double *number)
{
    const entry *found = find_entry(map, key);
    if (found == NULL)
        return FMSS_OK;
    if (strcmp(found->value->text, word) == 0) {
        *number = meaning;
        return FMSS_OK;
    }
    const fmss_status status = read_number(in, found->value, key, number);
    if (status == FMSS_BAD_INPUT || (status == FMSS_OK && *number < 0))
        return REFUSE(in->error, node_place(in, found->value),
                      "\"%s\" must be one number, not below 0, or %s", key, word);
    return status;
}

static fmss_status read_window(const reader *in, const document_node *map, double *window)
{
    const entry *found = find_entry(map, "window");
    if (found == NULL)
        return FMSS_OK;
    TRY(read_number(in, found->value, "a window", window));
    return *window >= 0
               ? FMSS_OK
               : REFUSE(in->error, node_place(in, found->value), "a window cannot be below 0");
}

static fmss_status read_name(const reader *in, const document_node *map, const char *key,
                             const char **name, position *at)
{
    const entry *found = find_entry(map, key);
    if (found == NULL)
        return FMSS_OK;
    *at = found->value->at;
    return read_text(in, map, key, name);
}

/* All but its kind and its limit. */
static fmss_status read_aim(const reader *in, const document_node *map, const vocabulary *keys,
                            aim *out)
{
    *out = (aim){.measure = "availability", .time = FMSS_STEADY, .at = map->at};
    TRY(check_keys(in, map, keys));
    TRY(read_name(in, map, "measure", &out->measure, &out->measure_at));
    TRY(read_name(in, map, "method", &out->method, &out->method_at));
    TRY(read_number_or(in, map, "alpha", "mean", FMSS_MEAN, &out->alpha));
    TRY(read_window(in, map, &out->window));
    return read_number_or(in, map, "time", "steady", FMSS_STEADY, &out->time);
}

static fmss_status read_requirement(const reader *in, const document_node *map)
{
    aim added;
    const size_t before = in->model->plan.aims.count;
    TRY(read_aim(in, map, &REQUIREMENT_KEYS, &added));
    for (added.kind = FMSS_AT_LEAST; added.kind <= FMSS_AT_MOST; added.kind++) {
        const entry *limit = find_entry(map, AIM_KEYS[added.kind]);
        if (limit == NULL)
            continue;
        TRY(read_number(in, limit->value, "the limit of a requirement", &added.limit));
        TRY(build_aim(in->model, added, in->error));
    }
    if (in->model->plan.aims.count == before)
        return REFUSE(in->error, node_place(in, map),
                      "a requirement needs \"at_least\" or \"at_most\"");
    return FMSS_OK;
}

static fmss_status read_goal(const reader *in, const document_node *plan, fmss_aim kind)
{
    const entry *found = find_entry(plan, AIM_KEYS[kind]);
    if (found == NULL)
        return FMSS_OK;
    aim added = {.time = FMSS_STEADY, .at = found->value->at};
    TRY(found->value->kind == NODE_SCALAR
            ? read_name(in, plan, AIM_KEYS[kind], &added.measure, &added.measure_at)
            : read_aim(in, found->value, &GOAL_KEYS, &added));
    added.kind = kind;
    return build_aim(in->model, added, in->error);
}

static fmss_status read_judge(const reader *in, const document_node *plan)
{
    const entry *found = find_entry(plan, "judge");
    if (found == NULL)
        return FMSS_OK;
    TRY(check_keys(in, found->value, &JUDGE_KEYS));
    for (judge_key key = 0; key < JUDGE_KEY_COUNT; key++)
        TRY(read_slot(in, found->value, judge_key_name(key),
                      (target){.role = ROLE_JUDGE, .to = key}));
    return FMSS_OK;
}

fmss_status read_plan(const reader *in, const document_node *root)
{
    const entry *found = find_entry(root, "plan");
    if (found == NULL)
        return FMSS_OK;
    const document_node *plan = found->value;
    const document_node *choices = value_under(plan, "choose");
    const entry *required = find_entry(plan, "require");
    in->model->plan.at = found->key->at;
    TRY(check_keys(in, plan, &PLAN_KEYS));
    TRY(need_map(in, choices, "\"choose\""));
    for (size_t i = 0; i < choices->entries.count; i++)
        TRY(read_choice(in, choices->entries.items[i]));
    TRY(read_slot(in, plan, "cost", (target){.role = ROLE_COST}));
    TRY(read_slot(in, plan, "budget", (target){.role = ROLE_BUDGET}));
    TRY(read_judge(in, plan));
    for (size_t i = 0; required != NULL && i < item_count(required->value); i++)
        TRY(read_requirement(in, item_at(required->value, i)));
    TRY(read_goal(in, plan, FMSS_MAXIMIZE));
    return read_goal(in, plan, FMSS_MINIMIZE);
}
