"""The index-flood method: one growth curve for a region, scaled by each site's mean flood."""
