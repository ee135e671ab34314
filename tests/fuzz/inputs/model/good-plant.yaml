# A small plant with every key of dependence.
format: 1
parameters: {kept: 1}
crews: {fitters: 1, electricians: {count: 1, order: priority}}
stores: {seals: {stock: kept, lead_time: [4, 5, 6]}}
components:
  pumps:
    count: 2
    failure_rate: 0.1 * (1 + units_in(valve, stuck))
    mttr: 1
    standby: {running: 1, start_failure: 0.1, dormant: 0.2}
    beta: 0.05
    crew: fitters
    spare: seals
  valve:
    modes:
      stuck: {mttf: 50, repair_rate: 2, crew: fitters}
  motor: {failure_rate: 0.1, mttr: 1, crew: electricians}
  fan: {mttf: 20, mttr: 1}
trains: {cooling: {count: 2, of: "series(motor, fan)"}}
common_causes:
  flood: {members: [pumps], rate: 0.001, moves: {up: down}}
system: series(parallel(pumps), valve, parallel(cooling))
demand: 1
scenarios:
  other:
    set: {fitters: 2, fan.crew: electricians, flood.members: [pumps], flood.moves: up->down}
    scale: {failure: 2}
