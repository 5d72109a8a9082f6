"""Random streams, and samples of whole regions in batches."""
