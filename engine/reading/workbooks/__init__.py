"""Spreadsheets: calamine reads the values, and a scan of each format finds what calamine does not tell."""
