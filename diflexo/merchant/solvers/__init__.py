"""The most profitable schedule at known prices: the linear programme, and the rule against overlap."""
