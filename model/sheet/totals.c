/* Rows that sum up other rows, and are no data themselves. */
#include <math.h>
#include <string.h>

#include "model/sheet/parts.h"
#include "model/syntax/text.h"

enum {
    MOST_NAMED_TOTALS = 10,
    FEWEST_ADDENDS = 2,
    FEWEST_SUSPECT_ADDENDS = 4, /* Fewer add up to the last row too often by chance. */
    LONGEST_WORD = 40
};

/* A sheet may show its numbers rounded. */
static const double SUM_TOLERANCE = 1e-3;

static const char *const TOTAL_WORDS[] = {
    "total",       "totals",         "subtotal",      "sum",       "totale",
    "totali",      "totales",        "totaux",        "totais",    "totaal",
    "totalt",      "summe",          "gesamt",        "insgesamt", "summa",
    "gesamtsumme", "gesamtergebnis", "zwischensumme", "ergebnis",  "somme",
    "suma",        "soma",           "somma",         "razem",     "ogółem",
    "celkem",      "yhteensä",       "toplam",        "összesen",  "итого",
    "всего",       "сумма",          "σύνολο",        "σ",         "合计",
    "总计",        "合計",           "總計",          "総計",      "합계",
    NULL};

/* Words that a label may have beside one of those, and still be no name. */
static const char *const FILLER_WORDS[] = {
    "grand",     "sub",   "sous",   "general", "général",  "generale", "geral",  "of",     "all",
    "installed", "fleet", "system", "units",   "capacity", "load",     "demand", "energy", "annual",
    "year",      "kw",    "mw",     "gw",      "kwh",      "mwh",      "gwh",    NULL};

static const char *const STATISTIC_WORDS[] = {
    "average", "avg",        "mean",         "median",  "min",   "max",      "minimum", "maximum",
    "peak",    "mittelwert", "durchschnitt", "moyenne", "media", "promedio", NULL};

typedef enum label {
    LABEL_NONE,      /* The row has no words. */
    LABEL_NAME,      /* Coal 2 */
    LABEL_STATISTIC, /* Average */
    LABEL_MENTION,   /* Coal total, or Total Energies 1 */
    LABEL_TOTAL      /* Grand total (MW): */
} label;

typedef struct sums {
    double all, group; /* Of the rows of data so far, and of those since the last total. */
} sums;

typedef struct tally {
    sheet *table;
    sums *columns;
    size_t kept, group_size, dropped;
    warnings *notes;
    fmss_error *error;
} tally;

static bool is_listed(const char *word, const char *const *list)
{
    for (; *list != NULL; list++)
        if (((unsigned char)*word >= 0x80 || (*word | 0x20) == **list) && text_same(word, *list))
            return true;
    return false;
}

static label label_of(const char *text)
{
    if (is_listed(text, STATISTIC_WORDS))
        return LABEL_STATISTIC;
    bool total = false;
    bool other = false;
    while (*text != '\0') {
        size_t length = 0;
        while (strchr(":.-_()[]*=/", text[length]) == NULL && one_space(text + length) == 0)
            length++;
        char word[LONGEST_WORD + 1] = "";
        memcpy(word, text, length < LONGEST_WORD ? length : LONGEST_WORD);
        if (is_listed(word, TOTAL_WORDS))
            total = true;
        else if (length > 0 && !is_listed(word, FILLER_WORDS))
            other = true;
        text += length > 0 ? length : one_space(text) > 0 ? one_space(text) : 1;
    }
    return !total ? LABEL_NAME : other ? LABEL_MENTION : LABEL_TOTAL;
}

/* What a row looks like, its numbers aside. */
typedef struct outline {
    label kind;
    size_t label_column;
    bool label_alone; /* No cell before it is filled, and none after it has words. */
    bool has_gap;     /* In a wanted column. */
} outline;

static outline outline_of(const sheet *table, size_t row)
{
    outline made = {.kind = LABEL_NONE, .label_alone = true};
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

static bool is_near(double number, double sum)
{
    return sum != 0 && fabs(number - sum) <= SUM_TOLERANCE * fabs(sum);
}

/* Whether the row has wanted numbers, and each is the sum of at least `fewest` above it. */
static bool adds_up(const tally *so_far, size_t row, size_t fewest)
{
    const sheet *table = so_far->table;
    bool found = false;
    for (size_t i = 0; i < table->rows[row].cell_count; i++) {
        double number = 0;
        if (!table->columns[i].wanted || !cell_number(table, row, i, &number))
            continue;
        if (!(so_far->kept >= fewest && is_near(number, so_far->columns[i].all)) &&
            !(so_far->group_size >= fewest && is_near(number, so_far->columns[i].group)))
            return false;
        found = true;
    }
    return found;
}

/* Whether the row leaves empty the cell that the row of data above it starts with. */
static bool lacks_name(const tally *so_far, size_t row)
{
    size_t first = 0;
    while (*cell_at(so_far->table, so_far->kept - 1, first) == '\0')
        first++;
    return *cell_at(so_far->table, row, first) == '\0';
}

static bool is_total(const tally *so_far, size_t row, outline shape)
{
    const sheet *table = so_far->table;
    if (shape.kind == LABEL_TOTAL && (shape.label_alone || shape.has_gap))
        return true;
    if (shape.kind == LABEL_TOTAL || shape.kind == LABEL_MENTION)
        return adds_up(so_far, row, FEWEST_ADDENDS);

    /* "Peak" may name a period, but not in a column of hours or dates. */
    if (shape.kind == LABEL_STATISTIC && shape.label_alone && so_far->kept > 0) {
        const char first = *cell_at(table, 0, shape.label_column);
        return first >= '0' && first <= '9';
    }
    return shape.kind == LABEL_NONE && row + 1 == table->row_count &&
           adds_up(so_far, row, FEWEST_ADDENDS) && lacks_name(so_far, row);
}

static fmss_status drop_row(tally *so_far, size_t row, outline shape)
{
    const sheet *table = so_far->table;
    for (size_t i = 0; so_far->group_size > 0 && i < table->column_count; i++)
        so_far->columns[i].group = 0;
    so_far->group_size = 0;
    if (++so_far->dropped > MOST_NAMED_TOTALS)
        return FMSS_OK;
    const place where = sheet_place(table, row);
    if (shape.kind == LABEL_NONE)
        return warn(so_far->notes, so_far->error, where,
                    "row %zu has no name and holds the totals of the rows above; it is left out",
                    where.line);
    return warn(
        so_far->notes, so_far->error, where,
        "row %zu, \"%s\", is taken for a row of totals and left out; rename it if it is data",
        where.line, cell_at(table, row, shape.label_column));
}

static fmss_status keep_row(tally *so_far, size_t row, outline shape)
{
    sheet *table = so_far->table;
    if (row + 1 == table->row_count &&
        (shape.kind == LABEL_TOTAL || adds_up(so_far, row, FEWEST_SUSPECT_ADDENDS)))
        TRY(warn(so_far->notes, so_far->error, sheet_place(table, row),
                 "row %zu is read as data, but may be a row of totals; if it is, remove it",
                 sheet_place(table, row).line));
    for (size_t i = 0; i < table->rows[row].cell_count; i++) {
        double number = 0;
        if (table->columns[i].wanted && cell_number(table, row, i, &number)) {
            so_far->columns[i].all += number;
            so_far->columns[i].group += number;
        }
    }
    table->rows[so_far->kept++] = table->rows[row];
    so_far->group_size++;
    return FMSS_OK;
}

fmss_status drop_totals(sheet *table, arena *scratch, warnings *notes, fmss_error *error)
{
    tally so_far = {.table = table, .notes = notes, .error = error};
    ALLOCATE(so_far.columns, table->column_count, scratch, error);
    for (size_t row = 0; row < table->row_count; row++) {
        const outline shape = outline_of(table, row);
        TRY(is_total(&so_far, row, shape) ? drop_row(&so_far, row, shape)
                                          : keep_row(&so_far, row, shape));
    }
    table->row_count = so_far.kept;
    if (so_far.dropped <= MOST_NAMED_TOTALS)
        return FMSS_OK;
    return warn(notes, error, ((place){table->file, 0, 0}), "%zu more rows of totals are left out",
                so_far.dropped - MOST_NAMED_TOTALS);
}
