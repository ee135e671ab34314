# The IEEE Reliability Test System (1979): 32 generating units and a year of hourly load.
# The spreads are illustrative. At level 1 this is the published system.
format: 1
name: IEEE RTS-79
units: {time: hour, performance: MW}

parameters:
  peak: 2850

components:
  generators:
    table: ../../../examples/rts79/units.csv
    columns: {name: Unit, capacity: Capacity (MW), count: Count, mttf: MTTF (h), mttr: MTTR (h)}
    spread: {mttf: 0.2, mttr: 0.3}

system: parallel(generators)
demand: {table: ../../../examples/rts79/load.csv, column: Share of peak, scale: peak, step: 1}
