# The hardware of `paper` with the three extensions that pay most; docs/mappers.md measures them.
mapper: search
ou:
  fanout: 32
weights:
  encoding: auto
inputs:
  loop: inner
