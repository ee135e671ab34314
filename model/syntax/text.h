/* Text as people save it, turned into one form for the readers of models and of tables. */
#ifndef FMSS_MODEL_SYNTAX_TEXT_H
#define FMSS_MODEL_SYNTAX_TEXT_H

#include <stdint.h>

#include "base/arena.h"

/* UTF-8 with no byte-order mark, "\n" between lines, and a null only at text[size]. */
typedef struct decoded {
    char *text;
    size_t size;
} decoded;

/* Decodes UTF-8, UTF-16 or else Windows-1252. A workbook or other binary file is refused, and
 * `mend` ends the message. */
fmss_status text_decode(const char *bytes, size_t size, const char *file, const char *mend,
                        arena *memory, decoded *out, fmss_error *error);

/* The bytes of the white space that `text` starts with: of one character, or of all of it.
 * No-break, thin and invisible spaces count. */
size_t one_space(const char *text);
size_t space_length(const char *text);

/* The bytes of the minus sign or dash that `text` starts with, or 0. */
size_t minus_length(const char *text);

/* Whether two texts differ only in case (of Latin, Greek and Cyrillic letters), in full-width
 * forms, in a final full stop, and in the spaces around them or the number of those between words.
 */
bool text_same(const char *a, const char *b);

/* Equal for texts that are the same in that sense. */
uint64_t text_hash(const char *text);

#endif
