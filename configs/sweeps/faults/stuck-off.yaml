devices:
  stuck_off: 0.01
