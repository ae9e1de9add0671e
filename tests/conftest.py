from hypothesis import settings

# The same examples on every run. No deadline, since the first example may have to compile.
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")
