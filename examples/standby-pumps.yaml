# Two pumps run and one waits. One fitter repairs them and the strainer, with seals from a store.
format: 1
name: Duty and standby pumps
units: {time: hour, performance: m3/h}

parameters:
  pump_life: [3000, 5000, 8000]
  pump_repair: [24, 36, 60]
  no_start: [0.01, 0.02, 0.05]
  delivery: [500, 700, 1200]
  seals_kept: 1

crews: {fitters: 1}
stores:
  seals: {stock: seals_kept, lead_time: delivery}

components:
  pumps:
    count: 3
    capacity: 50
    mttf: pump_life
    mttr: pump_repair
    standby: {running: 2, start_failure: no_start, dormant: 0.1}
    beta: 0.03
    crew: fitters
    spare: seals
  strainer:
    capacity: 120
    crew: fitters
    modes:
      blocked: {failure_rate: 0.00005, mttr: 8}
      fouled: {failure_rate: 0.0004, mttr: 4, capacity: 70}

system: series(parallel(pumps), strainer)
demand: 100

scenarios:
  second_seal: {set: {seals_kept: 2}}

plan:
  choose: {seals_kept: {values: [0, 1, 2, 3, 4, 5]}}
  cost: 4000 * seals_kept
  require: {measure: unavailability, at_most: 0.01}
