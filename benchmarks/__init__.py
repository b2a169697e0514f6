"""Speed goals, each measured against its baseline in one run: ``make bench``."""
