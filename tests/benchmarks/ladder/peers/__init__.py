"""Other people's optimisers. Each restarts until its problem raises `Finished`.

A run is cached under a digest of its peer's file, so a change there makes that peer run again.
"""
