"""What every rule shares: strict reading, arithmetic that pays for itself, and the covering loop."""
