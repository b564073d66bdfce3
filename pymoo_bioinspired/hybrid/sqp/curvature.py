"""What a descent has learnt of the curvature, and the step that follows from it.

Both kinds minimise g·d + d·B·d/2 subject to A·d ≤ b and to the walls of the unit box, where B is the BFGS
matrix with Powell's damping (Powell 1978).
"""

import numpy as np

from .subproblem import elastic_distance, least_distance

Step = tuple[np.ndarray, np.ndarray]

# The pairs that the limited-memory matrix keeps.
MEMORY = 20
DAMPING = 0.2
# One update shrinks the whole matrix by this factor at most.
MOST_SCALING = 10.0
# In box widths. A longer correction of a step is not rounding, but constraints that gave way.
LONGEST_REFINEMENT = 1e-4


class DenseCurvature:
    """B as the factor S of its inverse, S·Sᵀ, whose columns are conjugate (Brodlie et al. 1973)."""

    def __init__(self, n_var: int, size: float) -> None:
        self.factor = np.eye(n_var) / np.sqrt(size)
        self.inverse = np.eye(n_var) * np.sqrt(size)
        self._walls = np.concatenate((np.eye(n_var), -np.eye(n_var)))

    def diagonal(self) -> np.ndarray:
        return np.einsum("ij,ij->j", self.inverse, self.inverse)

    def rescale(self, curvatures: np.ndarray) -> None:
        """Take over the measured curvature along each conjugate direction (Coope 1989)."""
        root = np.sqrt(curvatures)
        self.factor /= root
        self.inverse *= root[:, None]

    def step(self, x: np.ndarray, g: np.ndarray, A: np.ndarray, b: np.ndarray) -> Step | None:
        """The step, and the multipliers of the constraints."""
        S = self.factor
        free_step = -S.dot(g.dot(S))
        if not len(b) and np.abs(x + free_step - 0.5).max() <= 0.5:
            return free_step, b
        rows, limits = np.concatenate((A, self._walls)), np.concatenate((b, 1 - x, x))
        system = rows.dot(S)
        found = elastic_distance(system, limits - rows.dot(free_step), len(b))
        if found is None:
            return None
        step, multipliers = free_step + S.dot(found[0]), found[1]
        if len(b):  # the sum above cancels digits
            room = limits - rows.dot(step)
            again = least_distance(rows, room) if room[: len(b)].min() < 0 else None
            if again and np.abs(again[0]).max() < LONGEST_REFINEMENT:
                step += again[0]
        else:
            upper, lower = multipliers.reshape(2, -1) > 0
            step[upper], step[lower] = 1 - x[upper], -x[lower]
        return step, multipliers[: len(b)]

    def update(self, s: np.ndarray, y: np.ndarray) -> None:
        """Learn that the step s changed the gradient by y."""
        z, w = self.inverse.dot(s), y.dot(self.factor)  # s and y where B is the identity
        zz, zw = z.dot(z), z.dot(w)
        if not (0 < zz < np.inf and np.isfinite(zw)):
            return
        if zw < zz:  # BFGS is slow to unlearn too great a curvature (Al-Baali 1998)
            root = max(zw / zz, 1 / MOST_SCALING) ** -0.5
            self.factor *= root
            self.inverse /= root
            z, w, zz = z / root, w * root, zz / root**2
        if zw < DAMPING * zz:
            w = z + (1 - DAMPING) * zz / (zz - zw) * (w - z)
            zw = DAMPING * zz
        v = z / np.sqrt(zz * zw) - w / zw
        self.factor += s[:, None] * v
        self.inverse -= z[:, None] * (v.dot(self.inverse) * np.sqrt(zw / zz))


class LimitedCurvature:
    """B as its last few steps (Nocedal 1980). Variables that press on a wall are held there."""

    def __init__(self, n_var: int, size: float) -> None:
        self._size, self._n_var = size, n_var
        self._pairs: list[tuple[np.ndarray, np.ndarray]] = []

    def diagonal(self) -> np.ndarray:
        return np.full(self._n_var, self._size)

    def step(self, x: np.ndarray, g: np.ndarray, A: np.ndarray, b: np.ndarray) -> Step | None:
        """The step, and the multipliers of the constraints."""
        held = np.zeros(len(x), dtype=bool)
        for _ in range(4):
            found = self._step_of(~held, g, A, b)
            if found is None:
                return None
            step, multipliers = found
            slope = g + multipliers.dot(A)
            pressing = ((x <= 0) & (slope > 0)) | ((x >= 1) & (slope < 0))
            if (pressing == held).all():
                break
            held = pressing
        return (x + step).clip(0, 1) - x, multipliers

    def update(self, s: np.ndarray, y: np.ndarray) -> None:
        """Learn that the step s changed the gradient by y."""
        y = np.where(s == 0, 0.0, y)
        if s.dot(y) > 1e-10 * np.sqrt(s.dot(s) * y.dot(y)):
            self._pairs = [*self._pairs[1 - MEMORY :], (s, y)]
            self._size = y.dot(y) / s.dot(y)
        else:
            self._size *= DAMPING

    def _step_of(self, free: np.ndarray, g: np.ndarray, A: np.ndarray, b: np.ndarray) -> Step | None:
        rows = self._divided(np.vstack((g, A)) * free) * free
        if not len(b):
            return -rows[0], b
        gram = A.dot(rows[1:].T)
        if not np.isfinite(gram).all():
            return None
        sizes, axes = np.linalg.eigh(gram)
        found = elastic_distance(axes * np.sqrt(sizes.clip(0)), b + A.dot(rows[0]), len(b))
        return found and (-rows[0] - found[1].dot(rows[1:]), found[1])

    def _divided(self, rows: np.ndarray) -> np.ndarray:
        """Each row times the inverse of B, by the two-loop recursion."""
        shares = []
        for s, y in reversed(self._pairs):
            shares.append(rows.dot(s) / s.dot(y))
            rows -= shares[-1][:, None] * y
        rows /= self._size
        for (s, y), share in zip(self._pairs, reversed(shares), strict=True):
            rows += (share - rows.dot(y) / s.dot(y))[:, None] * s
        return rows


Curvature = DenseCurvature | LimitedCurvature
