"""What a slot is worth to the drivers who come later, and the lower bound that such prices prove.

A round of the relaxation moves the prices against a store of paths (`steps`), and then searches for better
paths: `subgraph` prunes, `priced_pass` goes backwards over states and slots, and `best_paths` fills the
store. A constraint that the relaxation ignores leaves the bound valid, and only lowers it.
"""
