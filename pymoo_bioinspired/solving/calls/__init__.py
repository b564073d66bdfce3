"""What is called: a function, a pymoo problem or a program, and how its answer is read."""
