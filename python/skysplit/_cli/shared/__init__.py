"""What several commands share: their flags, their input and output, and their wording."""
