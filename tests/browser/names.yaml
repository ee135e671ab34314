format: 1
name: "<b>& co </title>"
units: {time: "<b>& h", performance: "\"><img src=x>"}

parameters:
  crew: 1

components:
  pumps: {count: 2, capacity: 50, failure_rate: [1e-5, 2e-5, 4e-5], repair_rate: crew / 10}
  Hochspannungsgleichstromuebertragungskonverterstation_Nord:
    {capacity: 50, failure_rate: [1e-4, 2e-4, 3e-4], repair_rate: [0.1, 0.2, 0.25]}

system: parallel(pumps, Hochspannungsgleichstromuebertragungskonverterstation_Nord)
demand: [80, 90, 95]

scenarios:
  "<b>& co": {scale: {failure: 2}}
  "変電所の予備変圧器 محطة </script>": {scale: {repair: 2}}

plan:
  choose:
    crew: {values: [1, 2, 3]}
  cost: crew
  require: {measure: availability, at_least: 0.999999, alpha: 0, time: steady}
