/* A formula as a tree, and as the text that a user would write. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_SPELLING_H
#define FMSS_REPORT_HTML_DIAGRAM_SPELLING_H

#include "model/syntax/formula.h"
#include "report/writer.h"

/* The part of a formula that ends with the token `last`. */
typedef struct phrase {
    const formula *whole;
    const size_t *starts; /* The first token of the phrase that each token ends. */
    size_t last;
} phrase;

/* False if memory runs out, which fails the writer. */
bool phrase_of(writer *out, const formula *value, phrase *whole);

static inline const token *phrase_head(phrase part)
{
    return &part.whole->tokens[part.last];
}

/* As many as its head takes, in order. NULL if memory runs out, which fails the writer. */
phrase *phrase_operands(writer *out, phrase part);

/* Each gives a few hundred bytes at most, with "…" for the rest, and never NULL. */
const char *spell_phrase(writer *out, phrase part);
const char *spell_formula(writer *out, const formula *value);

#endif
