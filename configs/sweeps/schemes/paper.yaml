# The paper's hardware with its own Algorithms 1 and 2.
base: paper
mapper: paper
