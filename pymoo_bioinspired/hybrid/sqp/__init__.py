"""The parts of the descent: slopes, curvature, the step's subproblem and the line search."""
