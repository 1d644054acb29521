devices:
  index_stuck_off: 0.0001
  index_stuck_on: 0.0001
