format: 1
parameters: {found: [0.5, 0.6, 0.7]}
components:
  stop: {capacity: 2, maintenance: {every: 6, first: 0, duration: 0.5}}
  valve:
    states: {ok: 2, worn: 1, stuck: 0}
    rates: {ok -> worn: 0.1 * age, worn -> stuck: 0.2}
    maintenance:
      - {every: 1, renews: false, moves: {stuck: {ok: found, worn: 1 - found}}}
      - {every: 3, first: 1.5, duration: 0.25, moves: {worn: ok}}
system: series(stop, valve)
demand: 1
scenarios:
  often: {set: {valve.maintenance.2.every: 2, valve.maintenance.renews: true}}
