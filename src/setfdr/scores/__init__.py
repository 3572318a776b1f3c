"""Gene scores from other programs: ranked lists and differential-expression tables."""
