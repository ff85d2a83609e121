"""The command line: flags made from the functions' options, and printing."""
