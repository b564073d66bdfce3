"""What a study is to run, and whether it is the same as before."""
