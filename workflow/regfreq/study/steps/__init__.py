"""Each step is a function of its settings and of earlier tables. `study/plan.py` lists them."""
