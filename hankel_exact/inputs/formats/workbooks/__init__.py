"""Spreadsheets. Each sheet is a table, and a number means the shortest decimal of its value."""
