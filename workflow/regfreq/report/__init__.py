"""What people look at: the report, the figures, the workbook and the GeoPackage, all made from the tables."""
