"""From the rows of all files to one value for each site and year."""
