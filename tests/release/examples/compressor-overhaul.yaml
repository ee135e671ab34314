# The ageing compressor: how seldom can it be overhauled, and still be available 98 % of 12 years?
format: 1
name: How often to overhaul the compressor
units: {time: year}

parameters:
  life: [4, 5, 6]
  shape: [1.8, 2, 2.4]
  interval: 3
  overhaul_price: [35, 40, 50]

components:
  compressor:
    states: {failed: 0, worn: 60, good: 100}
    rates:
      good -> worn: shape / life * (age / life)^(shape - 1)
      worn -> failed: [0.4, 0.5, 0.7]
      failed -> worn: [4, 6, 8]
    maintenance: {every: interval, moves: {worn: good, failed: good}}

system: compressor
demand: 50

plan:
  choose:
    interval: {range: [1, 6]}
  cost: overhaul_price / interval
  require: {measure: mean_availability, at_least: 0.98, time: 12}
