"""The journal's file: its format, its one writer and its readers."""
