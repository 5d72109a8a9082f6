"""What each record gives on its own: its L-moments, and its correlation with others."""
