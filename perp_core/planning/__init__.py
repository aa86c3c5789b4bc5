"""The reservation table, the two search passes and influence."""
