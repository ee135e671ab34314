#include "input/network.h"

#include "model/builder/network.h"
#include "model/symbols.h"

static const vocabulary NETWORK_KEYS = {"a network",
                                        (const char *const[]){"from", "to", "links", NULL}};

static fmss_status read_terminal(const reader *in, size_t owner, const document_node *name)
{
    if (name->text[0] == '\0')
        return REFUSE(in->error, node_place(in, name),
                      "expected the name of a node; \"from\" takes one or a list, and \"to\" one");
    return build_terminal(in->model, owner, name->text, name->at, in->error);
}

static fmss_status read_links(const reader *in, size_t owner, const document_node *links)
{
    TRY(need_map(in, links, "links"));
    for (size_t i = 0; i < links->entries.count; i++) {
        const entry item = links->entries.items[i];
        route way;
        source capacity;
        TRY(split_route(item.key->text, in->scratch, &way, in->error));
        if (way.from == NULL)
            return REFUSE(in->error, node_place(in, item.key),
                          "\"%s\" names no link; write \"a -> b: capacity\" or \"a <-> b: "
                          "capacity\"",
                          item.key->text);
        TRY(read_value(in, item.value, &capacity));
        TRY(build_link(in->model, owner, way, item.key->at, &capacity, in->error));
    }
    return FMSS_OK;
}

fmss_status read_network(const reader *in, const document_node *name, const document_node *body)
{
    const size_t owner = in->model->symbols.count;
    TRY(check_keys(in, body, &NETWORK_KEYS));
    for (const char *const *key = NETWORK_KEYS.known; *key != NULL; key++)
        if (find_entry(body, *key) == NULL)
            return REFUSE(in->error, node_place(in, name),
                          "network \"%s\" has no \"%s\"; give it from, to and links", name->text,
                          *key);
    TRY(model_declare(in->model, SYMBOL_NETWORK, name->text, name->at, in->error));
    TRY(read_terminal(in, owner, find_entry(body, "to")->value));
    const document_node *sources = find_entry(body, "from")->value;
    for (size_t i = 0; i < item_count(sources); i++)
        TRY(read_terminal(in, owner, item_at(sources, i)));
    return read_links(in, owner, find_entry(body, "links")->value);
}
