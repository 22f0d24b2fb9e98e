"""Describes a figure as plain data, and draws that as SVG for a page or with matplotlib."""
