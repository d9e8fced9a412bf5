"""The command line: arguments in, a study called, output out."""
