"""What the tests and the studies share: running the program, reading its output, and theory to compare it with.

The scripts in contrib/studies find this package through a link in their folder. ctest sets PYTHONPATH for the tests.
"""
