#include "report/html/diagram/kinds.h"

#include "base/count.h"
#include "base/number.h"
#include "model/keys.h"
#include "model/slots.h"
#include "model/symbols.h"
#include "model/syntax/literal.h"
#include "report/html/diagram/graph.h"
#include "report/html/diagram/spelling.h"

enum {
    MOST_KINDS = 10,
    MOST_LISTED_MEMBERS = 12,
    MOST_NAMED_MEMBERS = 4,
    MOST_COLUMNS = 6,
    MOST_LISTED_STATES = 20
};

typedef struct kind {
    writer *out;
    const shown_model *shown;
    const size_t *members; /* Symbols. */
    size_t member_count;
    const symbol *first;

    /* By the first member's slot: the value that all share, or else a letter and a number. */
    const char **labels;
    size_t varying_count;
    size_t columns[MOST_COLUMNS]; /* The first of those slots whose values vary. */
} kind;

/* Of the first member's slot. */
static target target_of(const kind *group, size_t index)
{
    return group->shown->model->slots.items[group->first->slots.items[index]].target;
}

static const slot *slot_in(const fmss_model *model, target which, size_t owner)
{
    which.owner = owner;
    return model_slot(model, which);
}

/* The state that a chain is certain to start in, as the model numbers them; else NOT_FOUND. */
static size_t certain_start(const shown_model *shown, size_t owner)
{
    const system_part *part = shown->parts[owner];
    const tape *law = &part->process.law;
    for (size_t i = 0; part->has_rates && i < part->process.state_count; i++) {
        const size_t step = law->outputs[part->process.transition_count + i];
        if (step >= law->input_count && law->steps[step].f.op == OP_CONSTANT &&
            law->steps[step].constant == 1)
            return model_find_state(shown->model, owner, part->state_names[i]);
    }
    return NOT_FOUND;
}

/* The others do not part one kind from another. */
static bool is_pictured(role held)
{
    return held == ROLE_PERFORMANCE || is_of_law(held);
}

static bool has_all_values_of(const fmss_model *model, size_t owner, const symbol *other)
{
    for (size_t i = 0; i < other->slots.count; i++) {
        const target which = model->slots.items[other->slots.items[i]].target;
        const slot *found = slot_in(model, which, owner);
        if (is_pictured(which.role) &&
            (found == NULL || found->target.mean_time != which.mean_time ||
             found->target.drawn != which.drawn))
            return false;
    }
    return true;
}

static bool same_kind(const shown_model *shown, size_t a, size_t b)
{
    const symbol *one = &shown->model->symbols.items[a];
    const symbol *other = &shown->model->symbols.items[b];
    if (one->law != other->law || one->states.count != other->states.count)
        return false;
    for (size_t i = 0; i < one->states.count; i++)
        if (strcmp(one->states.items[i], other->states.items[i]) != 0)
            return false;
    return has_all_values_of(shown->model, a, other) && has_all_values_of(shown->model, b, one) &&
           certain_start(shown, a) == certain_start(shown, b);
}

static bool same_formula(const formula *a, const formula *b)
{
    return a->scale == b->scale && a->widening == b->widening && formulas_read_alike(a, b);
}

static const formula *value_of(const kind *group, size_t member, size_t index)
{
    return slot_in(group->shown->model, target_of(group, index), group->members[member])->value;
}

static const char *letter_of(target which)
{
    if (which.role == ROLE_PERFORMANCE)
        return "g";
    if ((which.role >= ROLE_INTERVAL && which.role <= ROLE_DURATION) || which.mean_time)
        return "T";
    return which.role == ROLE_RATE ? "r" : "p";
}

static const char *shared_label(writer *out, target which, const formula *value)
{
    const bool is_probability = which.role == ROLE_PROBABILITY || which.role == ROLE_UNAVAILABILITY;
    return PRINTED(out, "%s%s", is_probability ? "p = " : "", spell_formula(out, value));
}

static bool find_labels(kind *group)
{
    group->first = &group->shown->model->symbols.items[group->members[0]];
    group->labels = writer_allocate(group->out, group->first->slots.count, sizeof *group->labels);
    size_t uses[128] = {0};
    for (size_t i = 0; group->labels != NULL && i < group->first->slots.count; i++) {
        const target which = target_of(group, i);
        bool varies = false;
        for (size_t k = 1; is_pictured(which.role) && !varies && k < group->member_count; k++)
            varies = !same_formula(value_of(group, 0, i), value_of(group, k, i));
        const char *letter = letter_of(which);
        group->labels[i] =
            varies ? PRINTED(group->out, "%s%zu", letter, ++uses[(unsigned char)*letter])
                   : shared_label(group->out, which, value_of(group, 0, i));
        if (varies && group->varying_count++ < MOST_COLUMNS)
            group->columns[group->varying_count - 1] = i;
    }
    return group->labels != NULL;
}

static graph_arrow arrow_of(writer *out, target which, const char *label)
{
    graph_arrow link = {.from = which.state, .to = which.to, .label = label};
    link.dashed = which.role == ROLE_MOVE;
    if (link.dashed)
        link.label = strcmp(label, "1") == 0 ? "all" : PRINTED(out, "share %s", label);
    if (which.task > 0)
        link.label = PRINTED(out, "task %zu: %s", which.task + 1, link.label);
    if (which.mean_time)
        link.label = PRINTED(out, "%s %s", which.drawn ? "after" : "mean", label);
    return link;
}

static void add_value(const kind *group, graph *states, target which, const char *label)
{
    writer *out = group->out;
    card *face = &states->nodes[which.state].face;
    if (which.role == ROLE_PERFORMANCE)
        face->lines[1] = label;
    if (which.role == ROLE_PROBABILITY)
        face->lines[2] = label;
    if (which.role == ROLE_INITIAL)
        face->lines[2] = PRINTED(out, "start: %s", label);
    if (which.role == ROLE_UNAVAILABILITY) {
        states->nodes[STATE_UP].face.lines[2] = "otherwise";
        states->nodes[STATE_DOWN].face.lines[2] = label;
    }
    if ((which.role == ROLE_RATE || which.role == ROLE_MOVE) && which.state != which.to)
        states->arrows[states->arrow_count++] = arrow_of(out, which, label);
}

/* A bare number would read as the performance. */
static const char *state_title(writer *out, const char *name)
{
    return name[digit_count(name)] == '\0' ? PRINTED(out, "state %s", name) : name;
}

static bool find_states(const kind *group, graph *states)
{
    const symbol *first = group->first;
    *states = (graph){.node_count = first->states.count, .node_noun = "states"};
    states->arrow_noun = "moves";
    states->description = PRINTED(group->out, "States of %s", first->name);
    states->nodes = writer_allocate(group->out, first->states.count, sizeof *states->nodes);
    states->arrows = writer_allocate(group->out, first->slots.count, sizeof *states->arrows);
    if (states->nodes == NULL || states->arrows == NULL)
        return false;
    for (size_t i = 0; i < first->states.count; i++)
        states->nodes[i].face =
            (card){"state", {state_title(group->out, first->states.items[i]), "0"}};
    for (size_t i = 0; i < first->slots.count; i++)
        add_value(group, states, target_of(group, i), group->labels[i]);
    const size_t start = certain_start(group->shown, group->members[0]);
    if (start != NOT_FOUND) {
        vertex *node = &states->nodes[start];
        node->is_root = true;
        node->face.style = "state end";
        node->face.lines[2] = "start";
    }
    return true;
}

/* States with no arrows between them wrap like words. */
static void put_state_list(writer *out, const graph *states)
{
    put(out, "<ul class=\"states\">");
    for (size_t i = 0; i < states->node_count && i < MOST_LISTED_STATES; i++) {
        const card *face = &states->nodes[i].face;
        put(out, "<li>");
        for (size_t k = 0; k < COUNT_OF(face->lines); k++)
            if (face->lines[k] != NULL)
                put_html(out, k == 0 ? "<b>%s</b>" : "<span>%s</span>", face->lines[k]);
        put(out, "</li>");
    }
    if (states->node_count > MOST_LISTED_STATES)
        put_html(out, "<li class=\"plain\">and %s more</li>",
                 count_text(out, states->node_count - MOST_LISTED_STATES));
    put(out, "</ul>\n");
}

/* The least and greatest number in a column; nothing unless all its values are plain numbers. */
static const char *range_of(const kind *group, size_t index)
{
    interval range = {(double)INFINITY, -(double)INFINITY};
    for (size_t k = 0; k < group->member_count; k++) {
        const formula *value = value_of(group, k, index);
        for (const token *word = value->tokens; word < value->tokens + value->count; word++) {
            if (word->kind > TOKEN_FUZZY || (word->kind != TOKEN_NUMBER && word->count == 0) ||
                value->scale != 1 || value->widening != 1)
                return "";
            if (word->kind == TOKEN_NUMBER)
                range = interval_hull(range, interval_point(word->number));
        }
    }
    return PRINTED(group->out, "%s to %s", number_text(range.low).text,
                   number_text(range.high).text);
}

static const char *member_name(const kind *group, size_t member)
{
    const system_part *part = group->shown->parts[group->members[member]];
    if (part->count == 1)
        return part->name;
    return PRINTED(group->out, "%s × %s", part->name, count_text(group->out, part->count));
}

static void put_values(const kind *group)
{
    writer *out = group->out;
    const size_t width = lesser_size(group->varying_count, MOST_COLUMNS);
    put(out, "<div class=\"scrolls\"><table><tr><th>component</th>");
    for (size_t i = 0; i < width; i++)
        put_html(out, "<th>%s</th>", group->labels[group->columns[i]]);
    for (size_t k = 0; k < group->member_count && k < MOST_LISTED_MEMBERS; k++) {
        put_html(out, "</tr>\n<tr><td>%s</td>", member_name(group, k));
        for (size_t i = 0; i < width; i++)
            put_html(out, "<td>%s</td>", spell_formula(out, value_of(group, k, group->columns[i])));
    }
    if (group->member_count > MOST_LISTED_MEMBERS) {
        put_html(out, "</tr>\n<tr><td>and %s more; range of all</td>",
                 count_text(out, group->member_count - MOST_LISTED_MEMBERS));
        for (size_t i = 0; i < width; i++)
            put_html(out, "<td>%s</td>", range_of(group, group->columns[i]));
    }
    put(out, "</tr></table></div>\n");
    if (group->varying_count > width)
        put_html(out, "<p>The model's text has the other %s that differ.</p>",
                 count_text(out, group->varying_count - width));
}

static void put_heading(const kind *group)
{
    writer *out = group->out;
    const size_t count = group->member_count;
    const size_t named = count > MOST_NAMED_MEMBERS + 1 ? MOST_NAMED_MEMBERS : count;
    for (size_t k = 0; k < named; k++)
        put_html(out, k == 0 ? "<h4>%s" : ", %s", member_name(group, k));
    if (named < count)
        put_html(out, " and %s more", count_text(out, count - named));
    put(out, "</h4>");
}

static void put_task(const kind *group, size_t task)
{
    put(group->out, "<p>Maintenance (");
    for (role held = ROLE_INTERVAL; held < ROLE_MOVE; held++)
        for (size_t i = 0; i < group->first->slots.count; i++)
            if (target_of(group, i).role == held && target_of(group, i).task == task)
                put_html(group->out, "%s%s: %s", held == ROLE_INTERVAL ? "" : ", ",
                         task_key_of(held), group->labels[i]);
    const target renews = {.role = ROLE_RENEWS, .task = task};
    const bool resets = slot_in(group->shown->model, renews, group->members[0]) == NULL;
    put(group->out, resets ? ") sets the age to 0, and makes" : ") makes");
    if (task == 0)
        put(group->out, " any dashed moves.</p>");
    else
        put_html(group->out, " the moves of task %zu.</p>", task + 1);
}

static void put_remarks(const kind *group)
{
    static const char *const chances[] = {
        [INDEX_BY_METHOD] = "the method “extension”, or under an index by “triangular”",
        [INDEX_TRIANGULAR] = "the method “triangular”",
        [INDEX_EXTENSION] = "the method “extension”"};
    writer *out = group->out;
    for (size_t k = 0;
         group->first->law == BY_SUBSYSTEM && k < group->member_count && k < MOST_LISTED_MEMBERS;
         k++) {
        const symbol *part = &group->shown->model->symbols.items[group->members[k]];
        put_html(out,
                 "<p>%s is up while the subsystem %s meets its demand, with a chance by %s.</p>",
                 part->name, subsystem_title(part), chances[part->index]);
    }
    for (size_t i = 0; i < group->first->slots.count; i++)
        if (target_of(group, i).role == ROLE_INTERVAL)
            put_task(group, target_of(group, i).task);
}

static void put_kind(writer *out, const shown_model *shown, size_t count, const size_t *members)
{
    kind group = {.out = out, .shown = shown, .members = members, .member_count = count};
    graph states;
    if (!find_labels(&group) || !find_states(&group, &states))
        return;
    if (group.varying_count > MOST_COLUMNS && count <= MOST_NAMED_MEMBERS) {
        for (size_t k = 0; k < count; k++) /* Their table would be too wide. */
            put_kind(out, shown, 1, &members[k]);
        return;
    }
    put(out, "<figure>");
    put_heading(&group);
    if (states.arrow_count > 0)
        put_graph(out, &states);
    else
        put_state_list(out, &states);
    put_remarks(&group);
    if (group.varying_count > 0)
        put_values(&group);
    put(out, "</figure>\n");
}

static void put_key(writer *out, const fmss_model *model, bool has_rates)
{
    put(out, "<h3>Components</h3>\n<p>A box is a state, with its performance");
    if (model->performance_unit != NULL)
        put_html(out, " in %s", model->performance_unit);
    put(out, ", and its probability p if that is given.");
    if (has_rates)
        put_html(
            out,
            " An arrow has its rate per %s, or its mean time, or the time after which it is taken.",
            model->time_unit != NULL ? model->time_unit : "unit of time");
    put(out, "</p>");
}

void put_kinds(writer *out, const shown_model *shown)
{
    const size_t symbol_count = shown->model->symbols.count;
    size_t *waiting = writer_allocate(out, symbol_count, sizeof *waiting);
    size_t *members = writer_allocate(out, symbol_count, sizeof *members);
    if (waiting == NULL || members == NULL)
        return;
    size_t left = 0;
    bool has_rates = false;
    for (size_t i = 0; i < symbol_count; i++)
        if (shown->parts[i] != NULL && shown->parts[i]->used) {
            waiting[left++] = i;
            has_rates = has_rates || shown->parts[i]->has_rates;
        }
    if (left > 0)
        put_key(out, shown->model, has_rates);
    for (size_t drawn = 0; left > 0 && drawn < MOST_KINDS; drawn++) {
        size_t count = 1;
        size_t others = 0;
        members[0] = waiting[0];
        for (size_t i = 1; i < left; i++)
            if (same_kind(shown, members[0], waiting[i]))
                members[count++] = waiting[i];
            else
                waiting[others++] = waiting[i];
        left = others;
        put_kind(out, shown, count, members);
    }
    if (left > 0)
        put_html(out, "<p>And %s more, of other kinds.</p>\n", count_text(out, left));
}
