"""report.html and its tables, for any sweep."""
