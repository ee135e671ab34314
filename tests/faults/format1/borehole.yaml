format: 1
name: Borehole

parameters:
  crew: 1

components:
  motors: {count: 3, capacity: 10, failure_rate: [0.5, 1, 1.5], repair_rate: 9 * crew}
  screen:
    states: {shut: 0, half: 12, open: 25}
    rates: {open -> half: [0.3, 0.4], half -> shut: 0.5, half -> open: 3, shut -> open: 6}
    initial: half

system: if(screen > 0, max(stages(2 * screen, 40), k_of_n(2, motors)), 0) * (k_of_n(1, motors) >= 10)
demand: [12, 14, 16]

plan:
  choose:
    crew: {range: [0.5, 3]}
  cost: 10 * crew
  budget: 20
  minimize: {measure: unavailability, alpha: 0, time: steady, method: extension}
