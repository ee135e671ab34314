#include "input/sheet/totals.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "input/text.h"

/* ---- What the words in a cell say of its row ------------------------------------------------- */

/* That the row is data, or sums up other rows. */
typedef enum label {
    LABEL_NONE,      /* There are no words. */
    LABEL_NAME,      /* Coal 2 */
    LABEL_PEAK,      /* Annual peak; but Peak may also name a period or a unit. */
    LABEL_STATISTIC, /* Average load: */
    LABEL_MENTION,   /* Coal total, All units, or Total Energies 1 */
    LABEL_TOTAL      /* Grand total (MW): */
} label;

enum {
    LONGEST_LABEL = 100
};

static const char *const TOTAL_WORDS[] = {"total",
                                          "totals",
                                          "subtotal",
                                          "sum",
                                          "totale",
                                          "totali",
                                          "totales",
                                          "totaux",
                                          "totais",
                                          "totaal",
                                          "totalt",
                                          "summe",
                                          "gesamt",
                                          "insgesamt",
                                          "summa",
                                          "gesamtsumme",
                                          "gesamtergebnis",
                                          "zwischensumme",
                                          "ergebnis",
                                          "somme",
                                          "suma",
                                          "soma",
                                          "somma",
                                          "razem",
                                          "ogółem",
                                          "celkem",
                                          "yhteensä",
                                          "toplam",
                                          "összesen",
                                          "итого",
                                          "всего",
                                          "сумма",
                                          "σύνολο",
                                          "σ",
                                          "合计",
                                          "总计",
                                          "合計",
                                          "總計",
                                          "総計",
                                          "합계",
                                          "小计",
                                          "小計",
                                          "tot",
                                          "overall",
                                          "subtotals",
                                          "teilergebnis",
                                          NULL};

static const char *const STATISTIC_WORDS[] = {
    "average", "avg",        "mean",         "median",  "min",   "max",      "minimum",
    "maximum", "mittelwert", "durchschnitt", "moyenne", "media", "promedio", NULL};

static const char *const PEAK_WORDS[] = {"peak", "spitze", "pointe", NULL};

/* Words that a label may have beside one of those, and still be no name. */
static const char *const FILLER_WORDS[] = {
    "grand", "sub",    "sous",      "general", "général", "generale", "geral",
    "of",    "all",    "installed", "fleet",   "system",  "units",    "capacity",
    "load",  "demand", "energy",    "annual",  "year",    "weighted", "kw",
    "mw",    "gw",     "kwh",       "mwh",     "gwh",     NULL};

static bool is_plain(char c)
{
    return is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/* Every name of a long table comes here, and nearly all differ in their first plain letters. */
static bool may_be_same(const char *word, const char *listed)
{
    for (; is_plain(*word); word++, listed++)
        if ((*word | 0x20) != *listed)
            return false;
    return true;
}

static bool is_listed(const char *word, const char *const *list)
{
    for (; *list != NULL; list++)
        if (may_be_same(word, *list) && text_same(word, *list))
            return true;
    return false;
}

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (strchr(":,.-_()[]*=/", text[length]) == NULL && one_space(text + length) == 0)
        length++;
    return length;
}

/* Of a text that has words. */
static label label_of(const char *text)
{
    if (strnlen(text, LONGEST_LABEL) == LONGEST_LABEL)
        return LABEL_NAME;
    bool total = false;
    bool statistic = false;
    bool peak = false;
    bool filler = false;
    bool other = false;
    while (*text != '\0') {
        const size_t length = word_length(text);
        char word[LONGEST_LABEL] = "";
        memcpy(word, text, length);
        text += length > 0 ? length : one_space(text) > 0 ? one_space(text) : 1;
        if (length == 0)
            continue;
        if (is_listed(word, TOTAL_WORDS))
            total = true;
        else if (is_listed(word, STATISTIC_WORDS))
            statistic = true;
        else if (is_listed(word, PEAK_WORDS))
            peak = true;
        else if (is_listed(word, FILLER_WORDS))
            filler = true;
        else
            other = true;
    }
    if (total)
        return other ? LABEL_MENTION : LABEL_TOTAL;
    if (other)
        return LABEL_NAME;
    return statistic ? LABEL_STATISTIC : peak ? LABEL_PEAK : filler ? LABEL_MENTION : LABEL_NAME;
}

/* ---- The rows -------------------------------------------------------------------------------- */

enum {
    MOST_NAMED_TOTALS = 10,
    FEWEST_ADDENDS = 2,
    FEWEST_SUSPECT_ADDENDS = 3 /* Fewer add up to the last row too often by chance. */
};

/* A sheet may show its numbers rounded. */
static const double SUM_TOLERANCE = 1e-3;

typedef struct column_tally {
    double number;     /* In the row at hand; NaN if it has none, or the column is not wanted. */
    double all, group; /* The sums of the rows of data so far, and of those since the last total. */
    double least, greatest;
} column_tally;

typedef struct tally {
    sheet *table;
    column_tally *columns;
    size_t footer; /* From this row on, the first words of each are no plain name. */
    size_t kept, group_size, dropped;
    bool last_in_doubt; /* The last row that was kept. */
    warnings *notes;
    fmss_error *error;
} tally;

/* What a row looks like, its numbers aside. */
typedef struct outline {
    size_t row;
    label kind; /* Of its first words. */
    size_t label_column;
    bool label_alone; /* No cell before it is filled, and none after it has words. */
    bool has_gap;     /* In a wanted column. */
} outline;

static outline outline_of(const sheet *table, size_t row)
{
    outline made = {.row = row, .kind = LABEL_NONE, .label_alone = true};
    for (size_t i = 0; i < table->rows[row].cell_count; i++) {
        const char *cell = cell_at(table, row, i);
        made.has_gap = made.has_gap || (table->columns[i].wanted && *cell == '\0');
        if (made.kind != LABEL_NONE) {
            made.label_alone = made.label_alone && !is_wording(cell);
        } else if (is_wording(cell)) {
            made.kind = label_of(cell);
            made.label_column = i;
        } else if (*cell != '\0') {
            made.label_alone = false;
        }
    }
    return made;
}

static size_t find_footer(const sheet *table)
{
    size_t row = table->row_count;
    while (row > 0 && outline_of(table, row - 1).kind > LABEL_NAME)
        row--;
    return row;
}

static bool mentions_total(const char *cell)
{
    return is_wording(cell) && label_of(cell) >= LABEL_MENTION;
}

/* The first column in which the row speaks of a total, or NO_COLUMN. Where the row of data above it
 * does so too, the words are a name. */
static size_t find_mention(const tally *so_far, size_t row)
{
    const sheet *table = so_far->table;
    for (size_t i = 0; so_far->kept > 0 && i < table->rows[row].cell_count; i++)
        if (mentions_total(cell_at(table, row, i)) &&
            !mentions_total(cell_at(table, so_far->kept - 1, i)))
            return i;
    return NO_COLUMN;
}

/* Whether the row leaves empty the cell that the row of data above it starts with. */
static bool lacks_name(const tally *so_far, size_t row)
{
    size_t first = 0;
    while (*cell_at(so_far->table, so_far->kept - 1, first) == '\0')
        first++;
    return *cell_at(so_far->table, row, first) == '\0';
}

/* Whether the row starts with words in a column of hours or dates. */
static bool breaks_numbering(const tally *so_far, outline shape)
{
    return shape.kind != LABEL_NONE && shape.label_alone && so_far->kept > 0 &&
           is_digit(*cell_at(so_far->table, 0, shape.label_column)) &&
           !is_digit(*cell_at(so_far->table, shape.row, shape.label_column));
}

/* How the wanted numbers of a row compare with those above it. */
typedef struct row_comparison {
    size_t numbers;
    size_t sums;   /* Those that are the sum of at least some number of rows. */
    size_t within; /* Those from the least to the greatest. */
} row_comparison;

static bool is_near(double number, double sum)
{
    return sum != 0 && fabs(number - sum) <= SUM_TOLERANCE * fabs(sum);
}

static row_comparison compare(const tally *so_far, size_t row, size_t fewest)
{
    row_comparison found = {0};
    for (size_t i = 0; i < so_far->table->rows[row].cell_count; i++) {
        const column_tally *column = &so_far->columns[i];
        found.numbers += isnan(column->number) ? 0 : 1;
        found.sums += (so_far->kept >= fewest && is_near(column->number, column->all)) ||
                      (so_far->group_size >= fewest && is_near(column->number, column->group));
        found.within += column->number >= column->least && column->number <= column->greatest;
    }
    return found;
}

/* Mean times are averaged where capacities are summed, so one sum is enough. The total of a single
 * row repeats it. */
static bool is_named_sum(const tally *so_far, size_t row)
{
    const row_comparison of_one = compare(so_far, row, 1);
    const bool repeats = of_one.sums > 0 && of_one.sums == of_one.numbers;
    return (repeats || compare(so_far, row, FEWEST_ADDENDS).sums > 0) &&
           find_mention(so_far, row) != NO_COLUMN;
}

static bool is_unnamed_sum(const tally *so_far, size_t row)
{
    const row_comparison found = compare(so_far, row, FEWEST_ADDENDS);
    return found.sums > 0 && (found.sums == found.numbers || row + 1 >= so_far->footer) &&
           lacks_name(so_far, row);
}

static bool may_be_statistic(const tally *so_far, outline shape)
{
    const row_comparison found = compare(so_far, shape.row, FEWEST_ADDENDS);
    return shape.label_alone && so_far->footer >= FEWEST_ADDENDS && shape.row >= so_far->footer &&
           found.within == found.numbers;
}

static bool is_total(const tally *so_far, outline shape)
{
    if (shape.kind == LABEL_NONE)
        return is_unnamed_sum(so_far, shape.row);
    if (shape.kind == LABEL_TOTAL && (shape.label_alone || shape.has_gap))
        return true;
    if ((shape.kind == LABEL_PEAK || shape.kind == LABEL_STATISTIC) &&
        breaks_numbering(so_far, shape))
        return true;
    return (shape.kind == LABEL_STATISTIC && may_be_statistic(so_far, shape)) ||
           is_named_sum(so_far, shape.row);
}

static bool is_in_doubt(const tally *so_far, outline shape)
{
    if (breaks_numbering(so_far, shape) ||
        compare(so_far, shape.row, FEWEST_SUSPECT_ADDENDS).sums > 0)
        return true;
    if (shape.kind == LABEL_NONE)
        return so_far->kept > 0 && so_far->group_size == 0 && lacks_name(so_far, shape.row);
    if (shape.kind == LABEL_PEAK)
        return may_be_statistic(so_far, shape);
    return shape.kind != LABEL_NAME && so_far->footer > 0;
}

static fmss_status drop_row(tally *so_far, outline shape)
{
    const sheet *table = so_far->table;
    for (size_t i = 0; so_far->group_size > 0 && i < table->column_count; i++)
        so_far->columns[i].group = 0;
    so_far->group_size = 0;
    if (++so_far->dropped > MOST_NAMED_TOTALS)
        return FMSS_OK;
    const place where = sheet_place(table, shape.row);
    if (shape.kind == LABEL_NONE)
        return warn(so_far->notes, so_far->error, where,
                    "row %zu has no name and holds the totals of the rows above; it is left out",
                    where.line);
    const size_t mention = shape.label_alone ? NO_COLUMN : find_mention(so_far, shape.row);
    return warn(
        so_far->notes, so_far->error, where,
        "row %zu, \"%s\", is taken for a row of totals and left out; rename it if it is data",
        where.line, cell_at(table, shape.row, mention == NO_COLUMN ? shape.label_column : mention));
}

static void keep_row(tally *so_far, outline shape)
{
    sheet *table = so_far->table;
    so_far->last_in_doubt = shape.row + 1 >= so_far->footer && is_in_doubt(so_far, shape);
    for (size_t i = 0; i < table->rows[shape.row].cell_count; i++) {
        column_tally *column = &so_far->columns[i];
        if (isnan(column->number))
            continue;
        column->all += column->number;
        column->group += column->number;
        column->least = fmin(column->least, column->number);
        column->greatest = fmax(column->greatest, column->number);
    }
    table->rows[so_far->kept++] = table->rows[shape.row];
    so_far->group_size++;
}

static fmss_status sort_row(tally *so_far, size_t row)
{
    const sheet *table = so_far->table;
    for (size_t i = 0; i < table->rows[row].cell_count; i++)
        if (!table->columns[i].wanted || !cell_number(table, row, i, &so_far->columns[i].number))
            so_far->columns[i].number = NAN;
    const outline shape = outline_of(table, row);
    if (is_total(so_far, shape))
        return drop_row(so_far, shape);
    keep_row(so_far, shape);
    return FMSS_OK;
}

fmss_status drop_totals(sheet *table, arena *scratch, warnings *notes, fmss_error *error)
{
    tally so_far = {.table = table, .footer = find_footer(table), .notes = notes, .error = error};
    ALLOCATE(so_far.columns, table->column_count, scratch, error);
    for (size_t i = 0; i < table->column_count; i++)
        so_far.columns[i] = (column_tally){.least = HUGE_VAL, .greatest = -HUGE_VAL};
    for (size_t row = 0; row < table->row_count; row++)
        TRY(sort_row(&so_far, row));
    table->row_count = so_far.kept;
    if (so_far.last_in_doubt)
        TRY(warn(notes, error, sheet_place(table, so_far.kept - 1),
                 "row %zu is read as data, but may be a row of totals; if it is, remove it",
                 sheet_place(table, so_far.kept - 1).line));
    if (so_far.dropped <= MOST_NAMED_TOTALS)
        return FMSS_OK;
    return warn(notes, error, ((place){table->file, 0, 0}), "%zu more rows of totals are left out",
                so_far.dropped - MOST_NAMED_TOTALS);
}
