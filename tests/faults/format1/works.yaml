# With borehole.yaml and beliefs.yaml, this uses every key of format 1. Add to these files and their
# rows only for a new key: what they hold must keep its meaning.
format: 1
name: Waterworks
units: {time: year, performance: m3/h}

parameters:
  crew: 1
  spares: 2
  repairs: [20, 26, 30]
  life: 5

variables:
  rain: gamma(2, 3)
  sun: beta(2, 5)
  wind: weibull(8, 2)
  leak: uniform(0, 4)
  drift: normal(0, 2)
  burst: lognormal(0, 0.5)

components:
  pumps: {count: spares, capacity: 30, failure_rate: observed(6, 3), repair_rate: crew * repairs}
  tie: {capacity: [20, 25], mttf: [2, 3, 4, 5], mttr: 1 / 12}
  valve: {capacity: 200, unavailability: [0.01, 0.02, 0.04]}
  borehole: {capacity: 20, subsystem: borehole.yaml, index: extension}
  river:
    states: {low: 35, high: 90}
    probabilities: {low: [0.1, 0.2, 0.3], high: [0.7, 0.8, 0.9]}
  filter:
    states: {blocked: 0, fouled: [55, 60, 70], clear: 120}
    rates:
      clear -> fouled: 2 * age / life
      fouled -> blocked: 0.25
      blocked -> clear: 12
    initial: {clear: 0.9, fouled: 0.1}
    maintenance: {every: 1.5, moves: {blocked: clear, fouled: {clear: 0.9, blocked: 0.01}}}
  wells:
    table: wells.csv
    where: {Kind: [deep, shallow]}
    columns: {name: Well, count: Number, capacity: Yield, mttf: Years between faults}
    mttr: 0.1
    spread: {mttf: 0.2}

definitions:
  raw: parallel(wells) + borehole
  weather: clamp(rain - leak, 0, 10) + sqrt(wind) * exp(-sun) - abs(drift) - log(1 + burst^2)

networks:
  mains:
    from: [intake, field]
    to: town
    links:
      intake -> north: min(river, parallel(pumps))
      field -> south: raw
      north <-> south: tie
      north -> town: filter
      south -> town: 30

system: series(mains, valve)
demand: {table: load.csv, column: [North, South], scale: [0.95, 1, 1.1], step: 0.25}

scenarios:
  worse: {scale: {failure: 1.2}, widen: {repairs: 1.5}, set: {river.low: 25}}
  outdoors: {set: {system: "series(mains, valve) + weather"}}

plan:
  choose:
    spares: {values: [1, 2, 3]}
  cost: 100 * spares + 180 * crew
  budget: 500
  require:
    - {measure: availability, at_least: 0.93, alpha: 0.5, time: 2, method: extension}
    - {measure: deficiency, at_most: 10, time: 2}
