"""Sweeps: a file gives a design, whose points each need one or two jobs."""
