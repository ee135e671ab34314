format: 1
components:
  line: {capacity: 1, mttf: [90, 100, 120], mttr: 2}
system: line
demand: 1
