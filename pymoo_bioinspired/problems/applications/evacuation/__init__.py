"""The evacuation of a room."""
