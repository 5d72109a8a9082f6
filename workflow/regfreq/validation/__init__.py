"""Scores of the estimators on years that they have not seen."""
