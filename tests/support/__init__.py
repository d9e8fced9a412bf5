"""What the tests share: a slow model, simulated surveys, and ways to run the command."""
