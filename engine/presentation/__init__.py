"""Sentences, tables and remedies, written once for the window, the report and the workbook."""
