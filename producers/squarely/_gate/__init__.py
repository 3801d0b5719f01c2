"""Holds files to more than being valid: to a problem, a degree or a lock, one by one or by the thousand.

`search` lists the files and `examination` decides one, in this process, in a `worker` or on a `cluster`.
`survey` joins them. `junit` and `github` tell a CI service.
"""
