"""Text, workbooks and Parquet become tables of text under a header, with the line of every row."""
