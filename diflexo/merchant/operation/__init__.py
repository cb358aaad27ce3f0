"""The ways to decide a schedule: optimised with more or less foresight, a fixed profile, or a meter."""
