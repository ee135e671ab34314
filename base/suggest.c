#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

#include "base/count.h"

enum {
    LONGEST = 100
};

static int folded(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* Insertions, deletions, changes and swaps of neighbours, whatever the case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            row[j] = lesser_size(lesser_size(above[j], row[j - 1]) + 1,
                                 above[j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = lesser_size(row[j], rows[(i + 1) % 3][j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void suggestion_offer(suggestion *best, const char *known)
{
    const size_t typed_length = strlen(best->typed);
    const size_t known_length = strlen(known);
    if (typed_length > LONGEST || known_length > LONGEST)
        return;
    const size_t distance = edit_distance(best->typed, typed_length, known, known_length);
    if (distance > (typed_length + 2) / 3 || distance >= known_length)
        return;
    if (best->hint[0] != '\0' && distance >= best->distance)
        return;
    best->distance = distance;
    (void)snprintf(best->hint, sizeof best->hint, "; did you mean \"%s\"?", known);
}
