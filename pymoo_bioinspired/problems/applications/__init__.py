"""The papers' applications."""
