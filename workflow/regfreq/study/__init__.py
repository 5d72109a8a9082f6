"""The study: its steps from tables to tables, and `Study` and `Results`, which run and hold them."""
