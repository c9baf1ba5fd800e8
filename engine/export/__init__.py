"""The files that are written: workbook, CSV, JSON and project."""
