format: 1

parameters:
  size: 1

components:
  line:
    states: [0, "zigzag(4, 5, 7)"]
    probabilities: ["linear(0.04, 0.06)", "linear(0.94, 0.96)"]
  spare: {capacity: 2 * size, failure_rate: "zigzag(1, 2, 4)", repair_rate: 20}

system: parallel(line, spare)
demand: 3.5

plan:
  choose:
    size: {values: [1, 2]}
  maximize: availability
