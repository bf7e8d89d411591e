"""What a format or the user says about a file: layouts, names, units and options."""
