/* Importance as ranked lists: the leading subjects down the page, times and levels across. */
#include "report/table/ranking.h"

#include "measure/catalog.h"
#include "report/table/bounds.h"
#include "report/table/series.h"
#include "report/text.h"

enum {
    MOST_SUBJECTS = 20,
    MOST_LEVELS = 3
};

typedef struct ranking_words {
    const char *quantity, *title, *noun, *meaning;
    bool shows_top_level; /* Beside the lowest, where there are too many to show. */
    bool is_share;        /* It lies from 0 to 1; */
    bool is_of_measure;   /* or it has the measure's unit. */
    bool is_of_loss;
} ranking_words;

static const ranking_words rankings[] = {
    {"birnbaum", "Which component matters: Birnbaum importance", "component",
     "The measure with one unit held in its best state, less that in its worst",
     .shows_top_level = true, .is_of_measure = true},
    {"improvement", "Where the loss comes from: the improvement", "component or mode",
     "The measure if none of these ever failed, less the measure as it is", .shows_top_level = true,
     .is_of_measure = true},
    {"fussell_vesely", "Whose share of the loss is greatest: Fussell-Vesely importance",
     "component", "The share of the loss that goes with one unit held in its best state",
     .shows_top_level = true, .is_of_loss = true, .is_share = true},
    {"raw", "What must not be out: the risk achievement worth", "component",
     "The loss with one unit held in its worst state, over the loss as it is",
     .shows_top_level = true, .is_of_loss = true},
    {"rrw", "What is worth improving: the risk reduction worth", "component",
     "The loss as it is, over that with one unit held in its best state", .shows_top_level = true,
     .is_of_loss = true},
    {"derivative", "Which parameter moves it: the derivative", "parameter",
     "The slope at the most plausible values, per unit of each parameter", .shows_top_level = true},
    {"width_reduction", "What to measure next: the width reduction", "parameter",
     "The share of the bounds' width, from 0 to 1, that goes when a parameter is fixed at its peak",
     .shows_top_level = false},
};

/* One time and level. */
typedef struct ranked_column {
    const fmss_row *first;
    const fmss_row *rows[MOST_SUBJECTS]; /* A row or NULL for each line. */
} ranked_column;

typedef struct ranked_list {
    section part;
    const ranking_words *words;
    size_t subject_count, line_count;
    const char *names[MOST_SUBJECTS];
    LIST(ranked_column) columns;
} ranked_list;

static const ranking_words *words_for(const char *quantity)
{
    size_t i = 0;
    while (i + 1 < COUNT_OF(rankings) && strcmp(rankings[i].quantity, quantity) != 0)
        i++;
    return &rankings[i];
}

/* Drops all but the outermost levels, if there are many. Returns whether it did. */
static bool thin_levels(const ranking_words *words, row_span *rows)
{
    if (span_run(*rows, KEY_BIT(KEY_SUBJECT) | KEY_BIT(KEY_TIME)).count <= MOST_LEVELS)
        return false;
    double lowest = 1;
    double highest = 0;
    for (size_t i = 0; i < rows->count; i++) {
        lowest = fmin(lowest, rows->rows[i]->alpha);
        highest = fmax(highest, rows->rows[i]->alpha);
    }
    size_t kept = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const double alpha = rows->rows[i]->alpha;
        if (alpha == lowest || (alpha == highest && words->shows_top_level))
            rows->rows[kept++] = rows->rows[i];
    }
    rows->count = kept;
    return true;
}

/* Puts a row on the last line. The search starts at `*column`, where the row before it went. */
static fmss_status put_in_column(arena *memory, ranked_list *list, const fmss_row *row,
                                 size_t *column)
{
    const size_t count = list->columns.count;
    size_t tried = 0;
    for (; tried < count; tried++) {
        *column = (*column + 1) % count;
        const fmss_row *first = list->columns.items[*column].first;
        if (first->time == row->time && first->alpha == row->alpha)
            break;
    }
    if (tried == count) {
        APPEND(list->columns, ((ranked_column){.first = row}), memory, NULL);
        *column = count;
    }
    list->columns.items[*column].rows[list->line_count - 1] = row;
    return FMSS_OK;
}

/* Leaves the section with the rows of the leading subjects alone. */
static fmss_status arrange(arena *memory, ranked_list *list)
{
    const row_span all = list->part.shown;
    size_t column = 0;
    for (row_span rest = all; rest.count > 0; list->subject_count++) {
        const row_span subject = span_take(&rest, KEY_BIT(KEY_SUBJECT));
        if (list->line_count == MOST_SUBJECTS)
            continue;
        list->part.shown.count = all.count - rest.count;
        list->names[list->line_count++] = subject.rows[0]->subject;
        for (size_t i = 0; i < subject.count; i++)
            TRY(put_in_column(memory, list, subject.rows[i], &column));
    }
    return FMSS_OK;
}

static void put_list(writer *out, const ranked_list *list, row_keys across)
{
    const row_span shown = list->part.shown;
    const rounding style = rounding_for(
        shown.count, shown.rows,
        list->words->is_share || (list->words->is_of_measure && list->part.has_probabilities));
    text_grid table;
    if (!grid_start(out, list->line_count, list->columns.count, &table))
        return;
    const char **ranks = grid_add_column(out, &table, &table.keys, "rank", true);
    const char **names = grid_add_column(out, &table, &table.keys, list->words->noun, false);
    for (size_t i = 0; ranks != NULL && names != NULL && i < list->line_count; i++) {
        ranks[i] = PRINTED(out, "%zu", i + 1);
        names[i] = text_printable(out, list->names[i]);
    }
    for (size_t i = 0; i < list->columns.count; i++)
        add_series(out, &list->part, style, across,
                   (row_span){list->line_count, list->columns.items[i].rows}, &table,
                   &table.groups[i]);
    grid_write(out, &table);
}

static void put_omissions(writer *out, const ranked_list *list, bool thinned)
{
    const size_t rest = list->subject_count - list->line_count;
    if (rest > 0)
        put(out, PRINTED(out, "  ... and %zu more%s. CSV and JSON have every row.\n", rest,
                         thinned ? ", and other levels" : ""));
    else if (thinned)
        put(out, "  CSV and JSON have the other levels.\n");
}

void put_ranking(writer *out, const fmss_results *results, row_span rows)
{
    ranked_list list = {.words = words_for(rows.rows[0]->quantity)};
    const bool thinned = thin_levels(list.words, &rows);
    list.part = section_of(out, results, results->ranked_measure, results->window, rows);
    if (arrange(&out->memory, &list) != FMSS_OK) {
        writer_exhausted(out);
        return;
    }
    const row_keys across =
        keys_varying(list.part.shown) & (KEY_BIT(KEY_TIME) | KEY_BIT(KEY_ALPHA));
    const row_keys fixed = ALL_KEYS & ~(across | KEY_BIT(KEY_METHOD) | KEY_BIT(KEY_SUBJECT));
    put(out, PRINTED(out, "%s\n%s\n%s.\n", list.words->title,
                     section_caption(out, &list.part, list.part.title, rows.rows[0], fixed),
                     list.words->meaning));
    if (list.words->is_of_loss && kind_named(results->ranked_measure)->sense == RISING)
        put(out, "The loss is 1 less this measure.\n");
    put_list(out, &list, across);
    put_omissions(out, &list, thinned);
    if (results->explained)
        put_witnesses(out, &list.part);
    put(out, "\n");
}
