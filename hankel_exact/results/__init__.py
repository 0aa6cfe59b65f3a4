"""What users hold: solutions, modes and their JSON."""
