"""The quadratic programme of one step, as a least-distance problem (Lawson and Hanson 1974, chapter 23)."""

import numpy as np

# Where the linearised constraints contradict one another, each may be missed at this much of a step's cost.
ELASTICITY = 0.03
# Each row is eased by this share of the longest way to go, or rounding would make tight systems look empty.
SLACK = 1e-10


def least_distance(A: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """The shortest z with A·z ≤ b, and the rows' multipliers; None if there is no such z."""
    from scipy.optimize import nnls  # it would double the time that importing the package takes

    length = np.sqrt(np.einsum("ij,ij->i", A, A))
    length[length == 0] = 1.0
    system = np.empty((A.shape[1] + 1, len(b)))
    np.divide(A.T, length, out=system[:-1])
    reach = b / length
    unit = -reach.min()  # the method loses digits unless z is of about unit length
    if unit <= 0:
        return np.zeros(A.shape[1]), np.zeros(len(b))
    np.minimum(reach / unit + SLACK, 1e30, out=system[-1])
    target = np.zeros(len(system))
    target[-1] = -1.0
    try:
        weights = nnls(system, target, maxiter=10 * len(b) + 30)[0]
    except (RuntimeError, ValueError, np.linalg.LinAlgError):  # no convergence, or an overflow
        return None
    residual = system.dot(weights) - target
    if not residual[-1] > 1e-11:
        return None
    scale = unit / residual[-1]
    return -scale * residual[:-1], scale * weights / length


def elastic_distance(A: np.ndarray, b: np.ndarray, n_soft: int) -> tuple[np.ndarray, np.ndarray] | None:
    """As `least_distance`, but the first `n_soft` rows give way if they must."""
    found = least_distance(A, b)
    if found is not None or not n_soft:
        return found
    slack = np.zeros((len(A), n_soft))
    np.fill_diagonal(slack, -ELASTICITY * np.linalg.norm(A[:n_soft], axis=1) - 1e-8)
    found = least_distance(np.concatenate((A, slack), axis=1), b)
    return found and (found[0][: A.shape[1]], found[1])
