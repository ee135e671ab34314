format: 1
components:
  fleet: {table: units.csv, where: {fuel: [coal, gas]}, columns: {name: Name}, spread: {mttf: 0.2}}
  tie: {capacity: 30, subsystem: inner.yaml, index: extension}
  a: &unit {capacity: 5, failure_rate: "observed(3, 52000)", repair_rate: 0.1}
  b: {<<: *unit, count: 2}
system: parallel(fleet, tie, a, b)
demand: {table: load.csv, column: [north, south], scale: [1, 1.02, 1.05], step: 0.5}
scenarios:
  worse: {scale: {failure: 1.1}, widen: {fleet.mttf: 1.2}, set: {b.count: 3}}
