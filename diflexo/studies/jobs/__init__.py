"""Many solves: where to run them, and how to keep them. Sweeps, stress tests and pathways share this.

A job is one solve. It has a key, under which the store keeps its record. The runner solves the jobs that
the store lacks, on this machine or on a cluster, and the records are gathered into one dataset.
"""
