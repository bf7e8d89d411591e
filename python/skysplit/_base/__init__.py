"""Small tools that know nothing of the sun: arrays, files, display and flags."""
