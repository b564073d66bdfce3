"""The journal and the workers as a pymoo problem."""

from contextlib import suppress
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from ..core.options import CheckedAlgorithm
from .driving import Stop
from .evaluation import Evaluation, Shape
from .options import GIVE_UP_AFTER, Options, declared_shape, make_objective
from .session import Session

# What a failed call gives pymoo's own algorithms, some of which turn an infinity into NaN.
_VERY_BAD = 1e100
# An algorithm that proposes this many known points in a row has nothing more to offer.
_MOST_REPEATS = 10_000


class Reshaped(Exception):
    """The first answer shows other numbers of objectives or constraints than were assumed."""


class SessionProblem(Problem):
    """Answers an algorithm's batches from a session. Maximised objectives change their sign here."""

    def __init__(self, session: Session, shape: Shape) -> None:
        sizes = dict(zip(("n_obj", "n_ieq_constr", "n_eq_constr"), shape, strict=True))
        super().__init__(**session.objective.design.settings(), **sizes, requires_kwargs=True)
        self._session: Session | None = session
        self._label = session.objective.label

    def name(self) -> str:
        return self._label

    def __deepcopy__(self, memo: dict[int, Any]) -> "SessionProblem":
        return self  # `save_history` copies the algorithm, and with it the problem

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_session": None}

    def _evaluate(
        self, X: Any, out: dict[str, Any], *args: Any, algorithm: Any = None, **kwargs: Any
    ) -> None:
        session = self._session
        if session is None or not session.is_open:
            raise RuntimeError("This problem is closed: its workers and its journal are gone.")
        rows = self._rows(session, [X] if isinstance(X, dict) else X, algorithm)
        worst = np.inf if algorithm is None or isinstance(algorithm, CheckedAlgorithm) else _VERY_BAD
        for name, size in zip("FGH", (self.n_obj, self.n_ieq_constr, self.n_eq_constr), strict=True):
            values = np.full((len(rows), size), worst)
            for place, row in enumerate(rows if size else ()):
                if row.ok:
                    values[place] = (
                        session.ledger.best.minimised(row.f) if name == "F" else getattr(row, name.lower())
                    )
            out[name] = values.clip(max=worst)

    def _rows(self, session: Session, X: Any, algorithm: Any) -> list[Evaluation]:
        return session.evaluate(X)[0]


class SearchProblem(SessionProblem):
    """A point that was known costs no budget, so that `evals` is the journal's total."""

    _repeats = 0

    def _rows(self, session: Session, X: Any, algorithm: Any) -> list[Evaluation]:
        rows, n_free = session.evaluate(X)
        if any(row.ok and row.shape != (self.n_obj, self.n_ieq_constr, self.n_eq_constr) for row in rows):
            raise Reshaped
        self._repeats = self._repeats + n_free if n_free == len(rows) else 0
        if self._repeats > _MOST_REPEATS + len(session.ledger.rows):
            raise Stop("repeats")
        with suppress(AttributeError):  # an algorithm that evaluates by itself does not say who it is
            algorithm.evaluator.n_eval -= n_free
        return rows


class CostlyProblem(SessionProblem):
    """A pymoo problem with the journal and the workers of `solve`, for use with `minimize` and any algorithm.

    A point that is in the journal is not evaluated again, so the same seeded run resumes. Use it in a `with`
    block, which ends the workers and frees the journal.

    The arguments are those of `solve`. Since an algorithm must know them in advance, a function or a program
    with more than one objective, or with constraints, needs `objectives`, `constraints` or `equalities`.
    """

    def __init__(
        self,
        objective: Any,
        variables: Any = None,
        *,
        journal: Any = None,
        n_jobs: int | None = None,
        timeout: Any = None,
        client: Any = None,
        objectives: int | None = None,
        constraints: int | None = None,
        equalities: int | None = None,
        accept_changes: bool = False,
        give_up_after: int = GIVE_UP_AFTER,
    ) -> None:
        options = Options(journal, n_jobs, timeout, client, False, accept_changes, give_up_after)
        shape = declared_shape(objectives, constraints, equalities)
        if not isinstance(objective, Problem):
            shape = shape or Shape()
        session = Session(make_objective(objective, variables, shape, options), options)
        super().__init__(session, session.ledger.shape or Shape())
        session.begin(session.ledger.new_run("minimize", {}, None, session.workers.size(), None), None)

    def close(self) -> None:
        """End the workers and free the journal."""
        if self._session is not None and self._session.is_open:
            self._session.close()

    def __enter__(self) -> "CostlyProblem":
        return self

    def __exit__(self, kind: object, *error: object) -> None:
        if kind is None and self._session is not None and self._session.is_open:
            self._session.end("algorithm")
        self.close()
