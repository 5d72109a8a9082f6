"""What the text of a column means: numbers, dates, years and ids. Each works on whole columns."""
