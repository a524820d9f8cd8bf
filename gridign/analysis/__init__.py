"""Questions about an answer. In: a result, or the inputs of a run.

Out: how it moves with the sources or the resolution, and how it stands beside other methods, variants and sites.
"""
