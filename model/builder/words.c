#include "model/builder/words.h"

#include "model/builder/plant.h"
#include "model/kept.h"

typedef struct word_list {
    LIST(name_mention) all;
    place where;
} word_list;

static fmss_status split_words(const formula *text, arena *scratch, word_list *out,
                               fmss_error *error)
{
    const char *at = token_name(text, text->tokens);
    const char *end = strchr(at, '\0');
    if (*at == '[' && end[-1] == ']') {
        at++;
        end--;
        if (at + space_length(at) == end)
            return FMSS_OK;
    }
    while (at <= end) {
        const char *comma = memchr(at, ',', (size_t)(end - at));
        const char *stop = comma == NULL ? end : comma;
        const name_mention word = {trimmed(at, stop, scratch), text->at};
        at = stop + 1;
        if (word.name == NULL)
            return OUT_OF_MEMORY(error);
        if (word.name[0] == '\0')
            return REFUSE(error, out->where, "a name is missing; for none, write []");
        APPEND(out->all, word, scratch, error);
    }
    return FMSS_OK;
}

static fmss_status set_supplies(fmss_model *model, target_list targets, word_list words,
                                fmss_error *error)
{
    if (words.all.count > 1)
        return REFUSE(error, words.where, "expected one name, but found %zu", words.all.count);
    unit_supply added = {.kind = targets.items[0].role == ROLE_CREW ? SYMBOL_CREW : SYMBOL_STORE};
    if (words.all.count == 1)
        added.of = words.all.items[0];
    TRY(model_keep_text(model, added.of.name, &added.of.name, error));
    for (size_t i = 0; i < targets.count; i++)
        if (!LIST_RESERVE(model->symbols.items[targets.items[i].owner].supplies, 1, &model->memory))
            return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < targets.count; i++) {
        added.state = targets.items[i].state;
        put_supply(model, targets.items[i].owner, added);
    }
    return FMSS_OK;
}

static fmss_status replace_members(fmss_model *model, size_t owner, word_list words,
                                   fmss_error *error)
{
    symbol *cause = &model->symbols.items[owner];
    if (words.all.count == 0)
        return REFUSE(error, words.where, "a common cause needs at least one member");
    memset(&cause->members, 0, sizeof cause->members);
    for (size_t i = 0; i < words.all.count; i++)
        TRY(build_member(model, owner, words.all.items[i], error));
    return FMSS_OK;
}

static fmss_status replace_moves(fmss_model *model, size_t owner, word_list words, arena *scratch,
                                 fmss_error *error)
{
    symbol *cause = &model->symbols.items[owner];
    keeper_drop(model->kept);
    memset(&cause->moves, 0, sizeof cause->moves);
    for (size_t i = 0; i < words.all.count; i++) {
        const name_mention word = words.all.items[i];
        route way;
        TRY(split_route(word.name, scratch, &way, error));
        if (way.from == NULL || way.two_way)
            return REFUSE(error, words.where, "\"%s\" names no move; write \"from->to\"",
                          word.name);
        TRY(build_cause_move(model, owner, (named_move){{way.from, word.at}, {way.to, word.at}},
                             error));
    }
    return FMSS_OK;
}

fmss_status set_words(fmss_model *model, target_list targets, const formula *text, arena *scratch,
                      fmss_error *error)
{
    const target first = targets.items[0];
    word_list words = {.where = formula_place(text, model->file, text->at)};
    if (first.role == ROLE_ORDER)
        return build_crew_order(model, first.owner, token_name(text, text->tokens), words.where,
                                error);
    TRY(split_words(text, scratch, &words, error));
    if (first.role == ROLE_CREW || first.role == ROLE_SPARE)
        return set_supplies(model, targets, words, error);
    const symbol before = model->symbols.items[first.owner];
    const fmss_status status = first.role == ROLE_MEMBERS
                                   ? replace_members(model, first.owner, words, error)
                                   : replace_moves(model, first.owner, words, scratch, error);
    if (status != FMSS_OK)
        model->symbols.items[first.owner] = before;
    return status;
}
