#include "markov/marking/formulas.h"

#include <string.h>

#include "base/key_set.h"

enum {
    READS_STOCKS = 1, /* A node that has this alone is crisp. */
    READS_MORE = 2,
    MOST_CASES = 1000000
};

typedef struct stock_formula {
    walk path; /* It stops at the crisp parts, and at those that read no stock. */
    size_t first_part;
    const double **rows; /* Of each crisp part. */
    uint64_t *key;
    key_set cases;
    LIST(uint32_t) meanings;
} stock_formula;

typedef LIST(expr) crisp_parts;

static fmss_status note_reads(formula_reader *r, size_t count, const expr *formulas)
{
    const event_net *net = r->layout->net;
    r->all = (walk){.memory = r->memory};
    for (size_t f = 0; f < count; f++)
        TRY(walk_add(&r->all, net->pool, formulas[f], r->error));
    ALLOCATE(r->reads, r->all.nodes.count, r->memory, r->error);
    for (size_t at = 0; at < r->all.nodes.count; at++) {
        const expression_node node = expression_at(net->pool, r->all.nodes.items[at]);
        if (node.op == OP_UNKNOWN || node.op == OP_UNIT || node.op == OP_LIST)
            r->reads[at] = stock_read(net, node) != NO_STOCK ? READS_STOCKS : READS_MORE;
        for (size_t i = 0; i < node.count; i++)
            r->reads[at] |= r->reads[walk_position(&r->all, node.arguments[i])];
    }
    return FMSS_OK;
}

static uint8_t reads_of(const formula_reader *r, expr e)
{
    return r->reads[walk_position(&r->all, e)];
}

static fmss_status walk_to_parts(const formula_reader *r, expr e, walk *path, crisp_parts *parts)
{
    const expression_node node = expression_at(r->layout->net->pool, e);
    if (walk_position(path, e) != NOT_WALKED)
        return FMSS_OK;
    if (reads_of(r, e) == READS_STOCKS)
        APPEND(*parts, e, r->memory, r->error);
    for (size_t i = 0; reads_of(r, e) == (READS_STOCKS | READS_MORE) && i < node.count; i++)
        TRY(walk_to_parts(r, node.arguments[i], path, parts));
    return walk_stop_at(path, e, r->error);
}

fmss_status formulas_open(formula_reader *r, size_t count, const expr *formulas)
{
    crisp_parts parts = {0};
    TRY(note_reads(r, count, formulas));
    ALLOCATE(r->formulas, count, r->memory, r->error);
    for (size_t f = 0; f < count; f++) {
        stock_formula *own = &r->formulas[f];
        *own = (stock_formula){.path = {.memory = r->memory}, .first_part = parts.count};
        TRY(walk_to_parts(r, formulas[f], &own->path, &parts));
        own->cases = (key_set){parts.count - own->first_part, r->memory, .count = 0};
        ALLOCATE(own->rows, own->cases.width, r->memory, r->error);
        ALLOCATE(own->key, own->cases.width, r->memory, r->error);
    }
    TRY(tape_compile(r->layout->net->pool, parts.count, parts.items, r->memory, &r->program,
                     r->error));
    return lanes_open(&r->program, r->memory, &r->block, r->error);
}

/* A stock that is the same in all lanes spares the steps that read it. */
static void unpack(const formula_reader *r, size_t input)
{
    const bit_field field = r->layout->fields[r->program.unknowns[input] - FIRST_STOCK];
    const uint64_t *words = r->markings + field.word;
    const size_t width = r->layout->width;
    size_t same = 1;
    while (same < r->count && ((words[same * width] ^ words[0]) >> field.shift & field.mask) == 0)
        same++;
    if (same == r->count) {
        lanes_set(&r->block, input, (double)field_value(field, r->markings));
        return;
    }
    double *row = lanes_input(&r->block, input);
    for (size_t lane = 0; lane < r->count; lane++)
        row[lane] = (double)(int64_t)(words[lane * width] >> field.shift & field.mask);
}

void formulas_turn_to(formula_reader *r, size_t count, const uint64_t *markings)
{
    r->markings = markings;
    r->count = count;
    for (size_t input = 0; input < r->program.input_count; input++)
        unpack(r, input);
    lanes_evaluate(&r->block);
}

typedef struct case_writer {
    const formula_reader *r;
    const double **next_row;
    size_t lane;
} case_writer;

static bool put_value(void *context, expr e, expression_node node, expr *image)
{
    case_writer *w = context;
    expression_pool *pool = w->r->layout->net->pool;
    (void)node;
    *image = e;
    if (reads_of(w->r, e) != READS_STOCKS)
        return !(reads_of(w->r, e) & READS_STOCKS);

    /* No constant is NaN, and a branch that is not taken may be. */
    const double value = (*w->next_row++)[w->lane];
    *image = expression_constant(pool, isfinite(value) ? value : 0);
    *image = isfinite(value) ? *image : expression_binary(pool, OP_DIVIDE, *image, *image);
    return true;
}

static fmss_status add_case(formula_reader *r, size_t which, size_t lane)
{
    const event_net *net = r->layout->net;
    stock_formula *own = &r->formulas[which];
    case_writer writer = {r, own->rows, lane};
    expr written = 0;
    uint32_t meaning = 0;
    if (++r->case_count > MOST_CASES)
        return REFUSE_AS(r->error, MESSAGE_NEEDS_SIMULATION, net->where,
                         "the joint chain of %s has more than %d different rates or performances",
                         net->name, MOST_CASES);
    TRY(walk_rewrite(&own->path, net->pool, net->pool, put_value, &writer, &written, r->error));
    TRY(r->judge(r->context, which, written, r->markings + lane * r->layout->width, &meaning));
    APPEND(own->meanings, meaning, r->memory, r->error);
    return key_set_intern(&own->cases, own->key) == NO_KEY ? OUT_OF_MEMORY(r->error) : FMSS_OK;
}

KERNEL fmss_status read_cases(formula_reader *r, size_t which, size_t width, size_t count,
                              const uint32_t *picked, uint32_t *meanings)
{
    const stock_formula *own = &r->formulas[which];
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < width; k++)
            memcpy(&own->key[k], &own->rows[k][picked[i]], sizeof *own->key);
        size_t found = key_number(
            &own->cases, key_slot(&own->cases, width, own->key, key_hash(width, own->key)));
        if (found == NO_KEY) {
            found = own->cases.count;
            TRY(add_case(r, which, picked[i]));
        }
        meanings[i] = own->meanings.items[found];
    }
    return FMSS_OK;
}

fmss_status formulas_read(formula_reader *r, size_t which, size_t count, const uint32_t *picked,
                          uint32_t *meanings)
{
    stock_formula *own = &r->formulas[which];
    const size_t width = own->cases.width;
    if (count == 0)
        return FMSS_OK;
    if (!key_set_reserve(&own->cases, 1))
        return OUT_OF_MEMORY(r->error);
    for (size_t k = 0; k < width; k++)
        own->rows[k] = lanes_read(&r->block, r->program.outputs[own->first_part + k]);
    return width == 0   ? read_cases(r, which, 0, count, picked, meanings)
           : width == 1 ? read_cases(r, which, 1, count, picked, meanings)
                        : read_cases(r, which, width, count, picked, meanings);
}
