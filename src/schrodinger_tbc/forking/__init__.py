"""A local study's jobs, each forked from one process that has loaded the libraries already.

Loading them takes several times as long as a short solve. Each job still has a process of its own,
and runs by itself wherever there is no such server.
"""
