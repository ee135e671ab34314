/* A net in the making: where its parts' units are, and how expressions read them. */
#ifndef FMSS_MODEL_NET_DRAFT_H
#define FMSS_MODEL_NET_DRAFT_H

#include "base/sort.h"
#include "expr/walk.h"
#include "markov/net.h"
#include "model/system.h"

/* A member has a stock for each state in turn. After those come one for the units that wait on
 * standby, and one for each state in which units can wait for a part. */
typedef struct net_draft {
    const compiled_system *system;
    const event_net *net;
    keyed *by_part; /* The members, by their parts and then as they stand. */
    arena *memory;
    fmss_error *error;

    const net_member *holder; /* The member that lacks the token of a held unit; or NULL. */
    expr held_runs;           /* 1 while that unit is sound and runs on a standby, and else 0. */
} net_draft;

/* For a net that has its stocks and its members. */
fmss_status draft_open(const compiled_system *system, const event_net *net, arena *memory,
                       net_draft *out, fmss_error *error);

/* Those of a part, copy by copy: their places in `by_part`. */
typedef struct member_run {
    size_t first, count;
} member_run;

member_run draft_members(const net_draft *d, size_t part);

static inline const net_member *draft_member(const net_draft *d, size_t at)
{
    return &d->net->members.items[d->by_part[at].position];
}

/* Whether a stock holds the units that wait on standby, or those that wait for a part. */
bool stock_is_idle(const net_draft *d, uint32_t stock);
bool stock_lacks_part(const net_draft *d, uint32_t stock);

/* Its tokens. */
expr stock_count(const event_net *net, uint32_t stock);

/* The first while a member is at work, and the second while it is stopped. */
expr unless_stopped(const event_net *net, const net_member *member, expr working, expr stopped);

/* An expression that was written for the first copy of the trains around a member, as that member
 * sees it. With no `reader`, it is seen from outside all trains. */
fmss_status draft_read(const net_draft *d, const net_member *reader, expr over_units, expr *out);

#endif
