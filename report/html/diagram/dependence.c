#include "report/html/diagram/dependence.h"

#include "model/slots.h"
#include "report/html/diagram/canvas.h"
#include "report/html/diagram/spelling.h"

enum {
    MOST_SENTENCES = 24,
    MOST_NAMES = 6
};

typedef struct account {
    writer *out;
    const fmss_model *model;
    size_t sentence_count;
} account;

/* False for one that is only counted. */
static bool open_sentence(account *told)
{
    if (told->sentence_count == 0)
        put(told->out, "<h3>What ties the units together</h3>\n");
    return told->sentence_count++ < MOST_SENTENCES;
}

static const formula *value_in(const account *told, size_t owner, role held)
{
    return model_value(told->model, (target){.role = held, .owner = owner});
}

static const char *spelt(const account *told, size_t owner, role held)
{
    const formula *value = value_in(told, owner, held);
    return value == NULL ? "0" : spell_formula(told->out, value);
}

static const char *short_name(const symbol *tie)
{
    return strchr(tie->name, '.') + 1;
}

typedef struct name_list {
    const char *text;
    size_t count;
} name_list;

static void add_name(writer *out, name_list *names, const char *name)
{
    if (names->count++ < MOST_NAMES)
        names->text = names->count == 1 ? name : PRINTED(out, "%s, %s", names->text, name);
}

static const char *list_text(writer *out, name_list names)
{
    if (names.count <= MOST_NAMES)
        return names.count == 0 ? "no component" : names.text;
    return PRINTED(out, "%s and %s more", names.text, count_text(out, names.count - MOST_NAMES));
}

static const char *users_of(const account *told, const symbol *tie)
{
    name_list users = {0};
    for (size_t i = 0; i < told->model->symbols.count; i++) {
        const symbol *unit = &told->model->symbols.items[i];
        for (size_t k = 0; k < unit->supplies.count; k++) {
            const unit_supply supply = unit->supplies.items[k];
            if (supply.kind == tie->kind && strcmp(supply.of.name, short_name(tie)) == 0)
                add_name(told->out, &users,
                         supply.state == EVERY_STATE ? unit->name
                                                     : PRINTED(told->out, "%s (%s)", unit->name,
                                                               unit->states.items[supply.state]));
        }
    }
    return list_text(told->out, users);
}

static void put_crew(const account *told, size_t owner, const symbol *crew)
{
    put_html(told->out, "<p>The crew %s (count: %s) repairs %s. When more need it, %s.</p>\n",
             short_name(crew), spelt(told, owner, ROLE_COUNT), users_of(told, crew),
             crew->by_priority ? "they are served in that order" : "they share it");
}

static void put_store(const account *told, size_t owner, const symbol *store)
{
    put_html(told->out,
             "<p>The store %s (stock: %s; mean lead time: %s) has the spares for %s. With none at "
             "hand, a repair waits.</p>\n",
             short_name(store), spelt(told, owner, ROLE_STOCK), spelt(told, owner, ROLE_LEAD_TIME),
             users_of(told, store));
}

static void put_cause(const account *told, size_t owner, const symbol *cause)
{
    writer *out = told->out;
    name_list members = {0};
    name_list moves = {0};
    for (size_t i = 0; i < cause->members.count; i++)
        add_name(out, &members, cause->members.items[i].name);
    for (size_t i = 0; i < cause->moves.count; i++)
        add_name(out, &moves,
                 PRINTED(out, "%s to %s", cause->moves.items[i].from.name,
                         cause->moves.items[i].to.name));
    put_html(out, "<p>The common cause %s (rate: %s) moves all the units of %s at once: %s.</p>\n",
             short_name(cause), spelt(told, owner, ROLE_CAUSE_RATE), list_text(out, members),
             moves.count == 0 ? "from their best state to their worst" : list_text(out, moves));
}

static void put_unit(account *told, size_t owner, const symbol *unit)
{
    if (value_in(told, owner, ROLE_RUNNING) != NULL && open_sentence(told))
        put_html(told->out,
                 "<p>Of %s, only so many run: %s. The other sound units wait, deliver 0, and fail "
                 "at %s times their rates. A start fails with the chance %s.</p>\n",
                 unit->name, spelt(told, owner, ROLE_RUNNING), spelt(told, owner, ROLE_DORMANT),
                 spelt(told, owner, ROLE_START_FAILURE));
    if (value_in(told, owner, ROLE_BETA) != NULL && open_sentence(told))
        put_html(told->out,
                 "<p>Of each failure rate of %s, the share %s strikes all its sound units at "
                 "once.</p>\n",
                 unit->name, spelt(told, owner, ROLE_BETA));
}

void put_dependence(writer *out, const fmss_model *model)
{
    account told = {.out = out, .model = model};
    for (size_t i = 0; i < model->symbols.count; i++) {
        const symbol *item = &model->symbols.items[i];
        if (item->kind == SYMBOL_COMPONENT)
            put_unit(&told, i, item);
        else if (item->kind == SYMBOL_CREW && open_sentence(&told))
            put_crew(&told, i, item);
        else if (item->kind == SYMBOL_STORE && open_sentence(&told))
            put_store(&told, i, item);
        else if (item->kind == SYMBOL_CAUSE && open_sentence(&told))
            put_cause(&told, i, item);
    }
    if (told.sentence_count > MOST_SENTENCES)
        put_html(out, "<p>And %s more such ties.</p>\n",
                 count_text(out, told.sentence_count - MOST_SENTENCES));
}
