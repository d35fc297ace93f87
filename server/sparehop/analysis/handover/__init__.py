"""A report to hand over: one HTML file that needs nothing else, and prints well."""
