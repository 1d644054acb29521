devices:
  variation: 0.2
