"""The maximum without subdivision: closed forms, and exact algebra."""
