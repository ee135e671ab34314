#include "report/html/diagram/diagram.h"

#include "model/slots.h"
#include "model/symbols.h"
#include "report/html/diagram/blocks.h"
#include "report/html/diagram/dependence.h"
#include "report/html/diagram/graph.h"
#include "report/html/diagram/kinds.h"
#include "report/html/diagram/spelling.h"

enum {
    MOST_NETWORKS = 6,
    MOST_INNER_MODELS = 6,
    MOST_VALUES = 30
};

/* canvas.c measures text for this size of a monospaced font. */
void put_diagram_style(writer *out)
{
    put(out,
        ".diagram{overflow-wrap:anywhere}\n"
        ".diagram figure{margin:1em 0 1.6em;break-inside:avoid}\n"
        ".diagram h3,.diagram>p{break-after:avoid}\n"
        ".diagram .inner{margin:1.5em 0;padding-left:.75em;border-left:3px solid #bbb}\n"
        ".diagram .inner>h3~h3{font-size:1em}\n"
        ".diagram h4{margin:0 0 .5em}\n"
        ".diagram figcaption,.diagram figure p{margin:.5em 0;font-size:.85em;color:#444}\n"
        ".diagram .scrolls{overflow-x:auto}\n"
        ".diagram svg{display:block;width:100%;height:auto;margin:0}\n"
        ".diagram svg text,.diagram ul,.diagram code{font:12px 'DejaVu Sans Mono',Menlo,Consolas,"
        "'Liberation Mono',monospace}\n"
        ".diagram svg text{text-anchor:middle;fill:#111}\n"
        ".diagram svg .name{font-weight:bold}\n"
        ".diagram svg .plain .name,.diagram svg .formula .name{font-weight:normal}\n"
        ".diagram path{fill:none;stroke:#333;stroke-width:1.2}\n"
        ".diagram circle,.diagram .head{fill:#333;stroke:none}\n"
        ".diagram .dashed{stroke-dasharray:5 3}\n"
        ".diagram .frame{fill:none;stroke:#999;rx:6px}\n"
        ".diagram .card rect{fill:#e8f1fa;stroke:#1f4e79;stroke-width:1.2;rx:2px}\n"
        ".diagram .state rect{rx:12px}\n"
        ".diagram .whole rect{fill:#fdf0d5;stroke:#6b4a00;stroke-width:2}\n"
        ".diagram .end rect{fill:#cfe2f5;stroke-width:2.6}\n"
        ".diagram .plain rect{fill:#fff;stroke:#666;stroke-dasharray:2 3}\n"
        ".diagram ul{display:flex;flex-wrap:wrap;gap:6px;margin:.5em 0;padding:0;list-style:none}\n"
        ".diagram .rest{gap:2px 24px}\n"
        ".diagram .states li{display:grid;align-content:center;padding:6px 10px;text-align:center;"
        "background:#e8f1fa;border:1px solid #1f4e79;border-radius:12px}\n"
        ".diagram .states .plain{background:none;border-style:dotted}\n"
        ".diagram table{width:auto;margin:.5em 0;border-collapse:collapse;font-size:.85em}\n"
        ".diagram th,.diagram td{padding:2px 16px 2px 0;text-align:left;"
        "border-bottom:1px solid #ddd;overflow-wrap:normal}\n"
        "@media print{.diagram svg{min-width:0!important;max-height:22cm}"
        ".diagram .scrolls{overflow:visible}.diagram td{overflow-wrap:anywhere}}\n");
}

/* The symbols that the system reaches, each once, in a queue. */
typedef struct symbol_walk {
    const fmss_model *model;
    size_t *mentions, *reached;
    size_t reached_count;
} symbol_walk;

static void mention(symbol_walk *walk, size_t owner)
{
    if (walk->mentions[owner]++ == 0)
        walk->reached[walk->reached_count++] = owner;
}

static void mention_names(symbol_walk *walk, const formula *value)
{
    for (size_t at = 0, owner = 0; model_next_name(walk->model, value, &at, &owner);)
        mention(walk, owner);
}

static const size_t *count_mentions(writer *out, const fmss_model *model)
{
    symbol_walk walk = {.model = model};
    walk.mentions = writer_allocate(out, model->symbols.count, sizeof *walk.mentions);
    walk.reached = writer_allocate(out, model->symbols.count, sizeof *walk.reached);
    if (walk.mentions == NULL || walk.reached == NULL)
        return NULL;
    mention_names(&walk, model_value(model, (target){.role = ROLE_SYSTEM}));
    for (size_t next = 0; next < walk.reached_count; next++) {
        const symbol *item = &model->symbols.items[walk.reached[next]];
        for (size_t i = 0; i < item->rows.count; i++)
            mention(&walk, item->rows.items[i]);
        for (size_t i = 0; i < item->slots.count; i++) {
            const slot *held = slot_of(model, item, i);
            if (held->target.role != ROLE_RATE && held->target.role != ROLE_RUNNING)
                mention_names(&walk, held->value);
        }
    }
    return walk.mentions;
}

static const size_t *count_within_trains(writer *out, const shown_model *shown,
                                         const compiled_system *bound)
{
    const fmss_model *model = shown->model;
    const system_ties *ties = &bound->ties;
    size_t *counts = writer_allocate(out, model->symbols.count, sizeof *counts);
    for (size_t i = 0; counts != NULL && i < model->symbols.count; i++) {
        const system_part *part = shown->parts[i];
        const size_t copies = part == NULL ? 0 : part_train_copies(bound, part);
        counts[i] = copies == 0 ? 0 : part->count / copies;
    }
    for (size_t k = 0; counts != NULL && k < ties->trains.count; k++)
        counts[model_find_symbol(model, ties->trains.items[k].name)] = ties->trains.items[k].count;
    return counts;
}

static void put_demand(writer *out, const fmss_model *model)
{
    const formula *value = model_value(model, (target){.role = ROLE_DEMAND});
    put(out, "<p>The demand");
    if (model->performance_unit != NULL)
        put_html(out, ", in <bdi>%s</bdi>,", model->performance_unit);
    put(out, " is ");
    if (model_has_demand_table(model))
        put_html(out, "a table of %s equally likely loads, times ",
                 count_text(out, model->period_count));
    put_html(out,
             "<strong>%s</strong>. The system is available when it delivers at least that.</p>\n",
             spell_formula(out, value));
}

static const char *value_kind(const symbol *item)
{
    if (item->kind == SYMBOL_VARIABLE)
        return "random";
    if (item->kind == SYMBOL_PARAMETER)
        return "constant";
    return item->kind == SYMBOL_DEFINITION ? "formula" : NULL;
}

/* A table of the parameters, variables and definitions. */
static void put_named_values(writer *out, const fmss_model *model)
{
    size_t count = 0;
    for (size_t i = 0; i < model->symbols.count; i++) {
        const symbol *item = &model->symbols.items[i];
        if (value_kind(item) == NULL || count++ >= MOST_VALUES)
            continue;
        if (count == 1)
            put(out, "<div class=\"scrolls\"><table><tr><th>name<th>kind<th>value</tr>\n");
        const formula *value = model_value(model, (target){.role = ROLE_MEANING, .owner = i});
        put_html(out, "<tr><td>%s</td><td>%s</td><td>%s</td></tr>\n", item->name, value_kind(item),
                 spell_formula(out, value));
    }
    put(out, count > 0 ? "</table></div>\n" : "");
    if (count > MOST_VALUES)
        put_html(out, "<p>And %s more names.</p>\n", count_text(out, count - MOST_VALUES));
}

/* What brackets mean, if the model has any. */
static void put_notation(writer *out, const fmss_model *model)
{
    bool has_brackets = false;
    for (size_t i = 0; i < model->slots.count && !has_brackets; i++)
        has_brackets = formula_has(model->slots.items[i].value, TOKEN_FUZZY);
    if (has_brackets)
        put(out, "<p>A value in brackets is known only roughly. It lies between its first number "
                 "and its last, and most plausibly at or between any in the middle.</p>\n");
}

static vertex network_node(const symbol *net, size_t node)
{
    vertex made = {.face = {"state", {net->states.items[node]}}};
    if (node < net->terminals.count) {
        made.is_goal = node == NODE_SINK;
        made.is_root = !made.is_goal;
        made.face.style = "state end";
        made.face.lines[1] = made.is_goal ? "sink" : "source";
    }
    return made;
}

static void put_network(writer *out, const fmss_model *model, const symbol *net)
{
    graph drawn = {.node_count = net->states.count, .arrow_count = net->slots.count};
    drawn.description = PRINTED(out, "Network %s", net->name);
    drawn.node_noun = "nodes";
    drawn.arrow_noun = "links";
    drawn.nodes = writer_allocate(out, drawn.node_count, sizeof *drawn.nodes);
    drawn.arrows = writer_allocate(out, drawn.arrow_count, sizeof *drawn.arrows);
    if (drawn.nodes == NULL || drawn.arrows == NULL)
        return;
    for (size_t i = 0; i < drawn.node_count; i++)
        drawn.nodes[i] = network_node(net, i);
    for (size_t k = 0; k < drawn.arrow_count; k++) {
        const slot *link = &model->slots.items[net->slots.items[k]];
        drawn.arrows[k] = (graph_arrow){.from = link->target.state,
                                        .to = link->target.to,
                                        .label = spell_formula(out, link->value),
                                        .two_way = link->target.role == ROLE_TWO_WAY_LINK};
    }
    put_html(out, "<h3>%s</h3><figure>", drawn.description);
    put_graph(out, &drawn);
    put(out, "<figcaption>Each link has its capacity. The network gives the greatest flow that can "
             "reach the sink.</figcaption></figure>\n");
}

static void put_networks(writer *out, const shown_model *shown)
{
    const fmss_model *model = shown->model;
    size_t count = 0;
    for (size_t i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == SYMBOL_NETWORK && shown->mentions[i] > 0 &&
            count++ < MOST_NETWORKS)
            put_network(out, model, &model->symbols.items[i]);
    if (count > MOST_NETWORKS)
        put_html(out, "<p>And %s more networks.</p>\n", count_text(out, count - MOST_NETWORKS));
}

/* The files of the subsystems that were drawn, so that each is drawn once. */
typedef struct inner_models {
    const char *files[MOST_INNER_MODELS]; /* NULL for one that a program built. */
    size_t count;
    bool has_more;
} inner_models;

static bool is_drawn(const inner_models *drawn, const char *file)
{
    for (size_t i = 0; file != NULL && i < drawn->count; i++)
        if (drawn->files[i] != NULL && strcmp(drawn->files[i], file) == 0)
            return true;
    return false;
}

static void put_model(writer *out, const fmss_model *model, const compiled_system *bound,
                      inner_models *drawn);

static void put_subsystem(writer *out, const symbol *part, const compiled_system *bound,
                          inner_models *drawn)
{
    const fmss_model *inner = part->submodel;
    if (is_drawn(drawn, inner->file))
        return;
    if (drawn->count == MOST_INNER_MODELS) {
        drawn->has_more = true;
        return;
    }
    drawn->files[drawn->count++] = inner->file;
    put_html(out, "<div class=\"inner\">\n<h3>The subsystem %s</h3>", subsystem_title(part));
    put_model(out, inner, bound, drawn);
    put(out, "</div>\n");
}

static void put_model(writer *out, const fmss_model *model, const compiled_system *bound,
                      inner_models *drawn)
{
    bound = system_unjoined(bound);
    shown_model shown = {.model = model, .mentions = count_mentions(out, model)};
    shown.parts = writer_allocate(out, model->symbols.count, sizeof *shown.parts);
    if (shown.mentions == NULL || shown.parts == NULL)
        return;
    for (size_t i = 0, next = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == SYMBOL_COMPONENT)
            shown.parts[i] = &bound->parts.items[next++];
    if ((shown.counts = count_within_trains(out, &shown, bound)) == NULL)
        return;
    put_system(out, &shown);
    put_demand(out, model);
    put_named_values(out, model);
    if (drawn->count == 0)
        put_notation(out, model);
    put_networks(out, &shown);
    put_kinds(out, &shown);
    put_dependence(out, model);
    for (size_t i = 0; i < bound->subsystems.count; i++) {
        const subsystem *inner = &bound->subsystems.items[i];
        const system_part *part = &bound->parts.items[inner->component];
        if (part->used)
            put_subsystem(out, &model->symbols.items[model_find_symbol(model, part->name)],
                          inner->system, drawn);
    }
}

void put_diagrams(writer *out, const fmss_model *model, const compiled_system *bound)
{
    inner_models drawn = {0};
    put(out, "<div class=\"diagram\">\n");
    put_model(out, model, bound, &drawn);
    put(out, drawn.has_more ? "<p>Further subsystems are not drawn.</p>\n</div>\n" : "</div>\n");
}
