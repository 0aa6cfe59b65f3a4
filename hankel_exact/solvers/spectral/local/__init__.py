"""What is found and proved at one z, or in a disc about it."""
