"""The study file. In: TOML, with the tables and libraries that it names.

Out: a Study, which runs, screens, checks and compares its variants.
"""
