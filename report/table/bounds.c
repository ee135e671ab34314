/* A series is the rows under one title: a method's, or a method's at one level or one
 * argument. Series that have the same lines share a grid. A key that is the same in all lines moves
 * to the heading. */
#include "report/table/bounds.h"

#include "base/count.h"
#include "report/table/series.h"
#include "report/text.h"

enum {
    MOST_LEVELS_OVER_TIMES = 3,
    MOST_VALUES_OVER_STATES = 11
};

typedef struct series_layout {
    const section *part;
    rounding style;
    row_keys across; /* The keys that tell one series from another. */
    LIST(row_span) series;
} series_layout;

/* How one method's rows go round the values of a key: `count` values, for `stay` rows each. */
typedef struct cycle {
    size_t count, stay;
} cycle;

static cycle cycle_of(row_span method, row_key key)
{
    const row_keys slower = KEY_BIT(key) - 1;
    const size_t stay = span_run(method, slower | KEY_BIT(key)).count;
    return (cycle){span_run(method, slower).count / stay, stay};
}

/* The most values that a key has in any method; SIZE_MAX if they do not come round in order, as
 * where each state has its own arguments. */
static size_t values_of(row_span shown, row_key key)
{
    size_t most = 0;
    while (shown.count > 0) {
        const row_span method = span_take(&shown, KEY_BIT(KEY_METHOD));
        const cycle round = cycle_of(method, key);
        for (size_t i = 0; i < method.count; i++)
            if (keys_differing(method.rows[i], method.rows[i % (round.count * round.stay)]) &
                KEY_BIT(key))
                return SIZE_MAX;
        most = greater_size(most, round.count);
    }
    return most;
}

/* The key whose values stand side by side, or KEY_METHOD where only the methods do. A curve reads
 * best down the page, and so do states that have one number for each of a few levels or arguments.
 */
static row_key key_across(row_span shown)
{
    const row_keys varying = keys_varying(shown);
    if (varying & KEY_BIT(KEY_SUBJECT) && strcmp(shown.rows[0]->method, "uncertain") == 0)
        for (row_key key = KEY_ALPHA; key <= KEY_AT; key++)
            if (varying & KEY_BIT(key) && values_of(shown, key) <= MOST_VALUES_OVER_STATES)
                return key;

    const size_t levels = values_of(shown, KEY_ALPHA);
    if ((varying & KEY_BIT(KEY_ALPHA)) == 0 || levels == SIZE_MAX)
        return KEY_METHOD;
    const bool over_times = levels <= MOST_LEVELS_OVER_TIMES && values_of(shown, KEY_TIME) > levels;
    return levels == 1 || over_times || varying & KEY_BIT(KEY_AT) ? KEY_ALPHA : KEY_METHOD;
}

static fmss_status split_into_series(arena *memory, series_layout *plan)
{
    row_span shown = plan->part->shown;
    const row_key key = key_across(shown);
    plan->across = KEY_BIT(KEY_METHOD) | KEY_BIT(key);
    while (shown.count > 0) {
        const row_span method = span_take(&shown, KEY_BIT(KEY_METHOD));
        const cycle round = cycle_of(method, key);
        for (size_t turn = 0; turn < round.count; turn++) {
            row_span series = {0};
            ALLOCATE(series.rows, method.count / round.count + round.stay, memory, NULL);
            for (size_t start = turn * round.stay; start < method.count;
                 start += round.count * round.stay)
                for (size_t i = start; i < start + round.stay && i < method.count; i++)
                    series.rows[series.count++] = method.rows[i];
            APPEND(plan->series, series, memory, NULL);
        }
    }
    return FMSS_OK;
}

static bool have_same_lines(row_span a, row_span b, row_keys across)
{
    if (a.count != b.count)
        return false;
    for (size_t i = 0; i < a.count; i++)
        if ((keys_differing(a.rows[i], b.rows[i]) & ~across) != 0)
            return false;
    return true;
}

/* `keys`, without those that are null in every line. */
static row_keys keys_present(writer *out, const section *part, row_span lines, row_keys keys)
{
    const row_keys constant = keys & ~keys_varying(lines);
    for (row_key key = 0; key < KEY_COUNT; key++)
        if (constant & KEY_BIT(key) && key_text(out, part, lines.rows[0], key)[0] == '\0')
            keys &= ~KEY_BIT(key);
    return keys;
}

/* The last key runs down the lines of a block. The others are written once, where a block opens. */
static void add_keys(writer *out, const section *part, row_span lines, row_keys keys,
                     text_grid *table)
{
    row_keys outer = keys;
    for (row_key key = 0; key < KEY_COUNT; key++)
        if (keys >> key == 1)
            outer &= ~KEY_BIT(key);
    for (size_t i = 1; i < lines.count; i++)
        table->opens_block[i] = (keys_differing(lines.rows[i - 1], lines.rows[i]) & outer) != 0;

    for (row_key key = 0; key < KEY_COUNT; key++) {
        if ((keys & KEY_BIT(key)) == 0)
            continue;
        const char **cells = grid_add_column(out, table, &table->keys, key_heading(out, part, key),
                                             key != KEY_SUBJECT && key != KEY_SCENARIO);
        for (size_t i = 0; cells != NULL && i < lines.count; i++)
            if (i == 0 || table->opens_block[i] || (outer & KEY_BIT(key)) == 0)
                cells[i] = key_text(out, part, lines.rows[i], key);
    }
}

static void put_grid(writer *out, const series_layout *plan, const row_span *series, size_t count,
                     row_keys keys)
{
    text_grid table;
    if (!grid_start(out, series->count, count, &table))
        return;
    add_keys(out, plan->part, series[0], keys_present(out, plan->part, series[0], keys), &table);
    for (size_t i = 0; i < count; i++)
        add_series(out, plan->part, plan->style, plan->across, series[i], &table, &table.groups[i]);
    grid_write(out, &table);
}

void put_bounds(writer *out, const section *part)
{
    series_layout plan = {
        .part = part,
        .style = rounding_for(part->shown.count, part->shown.rows, part->has_probabilities)};
    if (split_into_series(&out->memory, &plan) != FMSS_OK) {
        writer_exhausted(out);
        return;
    }
    const row_keys down = keys_varying(part->shown) & ~plan.across;
    put(out, section_caption(out, part, part->title, part->shown.rows[0],
                             ALL_KEYS & ~plan.across & ~down));
    put(out, "\n");

    const row_span *series = plan.series.items;
    for (size_t first = 0, end = 1; first < plan.series.count; first = end++) {
        while (end < plan.series.count && have_same_lines(series[first], series[end], plan.across))
            end++;
        put_grid(out, &plan, series + first, end - first, down);
    }
}

static bool have_same_unknowns(const fmss_row *a, const fmss_row *b)
{
    if (a->witness_count != b->witness_count)
        return false;
    for (size_t i = 0; i < a->witness_count; i++)
        if (strcmp(a->witnesses[i].name, b->witnesses[i].name) != 0)
            return false;
    return true;
}

static void add_points(writer *out, const fmss_row *row, const text_grid *table, grid_group *group)
{
    const char **lower = grid_add_column(out, table, group, "at lower", true);
    const char **upper = grid_add_column(out, table, group, "at upper", true);
    for (size_t i = 0; lower != NULL && upper != NULL && i < row->witness_count; i++) {
        lower[i] = PRINTED(out, "%s", number_text(row->witnesses[i].at_lower).text);
        upper[i] = PRINTED(out, "%s", number_text(row->witnesses[i].at_upper).text);
    }
}

static void put_points(writer *out, const section *part, row_span run, row_keys across)
{
    const fmss_row *first = run.rows[0];
    text_grid table;
    if (!grid_start(out, first->witness_count, run.count, &table))
        return;
    const char **names = grid_add_column(out, &table, &table.keys, "unknown", false);
    for (size_t i = 0; names != NULL && i < first->witness_count; i++)
        names[i] = text_printable(out, first->witnesses[i].name);
    for (size_t i = 0; i < run.count; i++) {
        if (across != 0)
            table.groups[i].titles[0] = section_caption(out, part, "", run.rows[i], across);
        add_points(out, run.rows[i], &table, &table.groups[i]);
    }
    put(out, "\n");
    put(out, section_caption(out, part, part->title, first, ALL_KEYS & ~across));
    put(out, ": the values that attain each bound\n");
    grid_write(out, &table);
}

/* One unknown a line, and the rows that differ only in their last varying key side by side. */
void put_witnesses(writer *out, const section *part)
{
    const row_span shown = part->shown;
    const row_keys varying = keys_varying(shown);
    row_keys across = 0;
    for (row_key key = KEY_SUBJECT; key < KEY_COUNT; key++)
        if (varying & KEY_BIT(key))
            across = KEY_BIT(key);

    for (size_t first = 0, end = 1; first < shown.count; first = end++) {
        const fmss_row *row = shown.rows[first];
        while (end < shown.count && (keys_differing(row, shown.rows[end]) & ~across) == 0 &&
               have_same_unknowns(row, shown.rows[end]))
            end++;
        if (row->witness_count > 0)
            put_points(out, part, (row_span){end - first, shown.rows + first}, across);
    }
}
