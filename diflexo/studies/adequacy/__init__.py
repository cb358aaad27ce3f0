"""How reliable a plan is, what its stores add to that, and what planning on one year would have cost."""
