"""What a statistician would say of a fit, in doubles. None of it is certified, and none of it decides."""
