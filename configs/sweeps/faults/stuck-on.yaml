devices:
  stuck_on: 0.01
