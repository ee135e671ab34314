/* Text as people save it, turned into one form for the readers of models and of tables. */
#ifndef FMSS_INPUT_TEXT_H
#define FMSS_INPUT_TEXT_H

#include <stdint.h>

#include "base/arena.h"
#include "model/syntax/signs.h"

/* UTF-8 with no byte-order mark, "\n" between lines, and a null only at text[size]. */
typedef struct decoded {
    char *text;
    size_t size;
} decoded;

/* Decodes UTF-8, UTF-16 or else Windows-1252. A workbook or other binary file is refused, and
 * `mend` ends the message. */
fmss_status text_decode(const char *bytes, size_t size, const char *file, const char *mend,
                        arena *memory, decoded *out, fmss_error *error);

/* Whether two texts differ only in case (of Latin, Greek and Cyrillic letters), in full-width
 * forms, in a final full stop, and in the spaces around them or the number of those between words.
 */
bool text_same(const char *a, const char *b);

/* Equal for texts that are the same in that sense. */
uint64_t text_hash(const char *text);

/* Respells what libyaml would refuse or mistake in text that people type, paste or export. It works
 * in place, and returns the new size. Lines stay, and so do columns but after a pair of escaped
 * surrogates. */
size_t tidy_yaml(char *text);

#endif
