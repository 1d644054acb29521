# The paper's hardware with bitfold's row search.
base: paper
mapper: search
