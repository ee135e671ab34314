#include "input/sheet/label.h"

#include <string.h>

#include "base/number.h"
#include "input/text.h"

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

label label_of(const char *text)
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
