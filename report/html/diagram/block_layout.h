/* Places blocks, and draws them with their wires. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_BLOCK_LAYOUT_H
#define FMSS_REPORT_HTML_DIAGRAM_BLOCK_LAYOUT_H

#include "report/html/diagram/canvas.h"

typedef enum block_kind {
    BLOCK_CARD,
    BLOCK_STACK, /* A card for many units. */
    BLOCK_SERIES,
    BLOCK_PARALLEL,
    BLOCK_INPUTS /* Of a formula; no wire joins them. */
} block_kind;

typedef struct block {
    block_kind kind;
    card face;           /* Of a card or a stack. The layout puts the lines of a caption here. */
    const char *caption; /* Of the frame round a group; NULL for no frame. */
    struct block *first, *next;

    /* The layout. A position is within the parent, and a wire's height within the block. */
    int x, y, width, height, entry, exit;
} block;

void put_blocks(writer *out, block *root);

#endif
