"""`check_contract` finds each planted fault, and blames the right promise."""

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA

from pymoo_bioinspired import FDO
from pymoo_bioinspired.core.batch import Batch
from pymoo_bioinspired.extension import ContractError, PopulationAlgorithm, check_contract
from pymoo_bioinspired.extension.contract import subject
from tests.algorithms.support import Logged


class Sound(PopulationAlgorithm):
    def propose(self):
        return self.rng.uniform(self.lower, self.upper, self.members.X.shape)


class GlobalDraws(Sound):
    def propose(self):
        np.random.random()  # noqa: NPY002
        return super().propose()


class DividesByFitness(Sound):
    def propose(self):
        return super().propose() * self.members.fitness.max() / self.members.fitness.max()


class DividesByWidth(Sound):
    def propose(self):
        return super().propose() * ((self.upper - self.lower) / (self.upper - self.lower))


class HoldsALambda(Sound):
    def prepare(self):
        self.rule = lambda X: X


class Swallows(Sound):
    def __init__(self, **options):
        super().__init__()


class SizesItsStateOnce(Sound):
    def __init__(self, **options):
        super().__init__(**options)
        self.pace = np.zeros((self.pop_size, 1))

    def propose(self):
        return super().propose() + self.pace


class NeverEndsAGeneration(Sound):
    def accept(self, trials):
        return False


class LeavesTheBox(FDO):
    def _infill(self):
        return Batch(super()._infill().X * 1.01)


def broken_by(algorithm):
    with pytest.raises(ContractError) as caught:
        check_contract(algorithm)
    return caught.value


@pytest.mark.parametrize(
    ("cls", "promises", "cause"),
    [
        (GlobalDraws, "seeds", "drew from numpy.random"),
        (DividesByFitness, "missing_values awkward_values bounds", "returned NaN"),
        (DividesByWidth, "bounds", "invalid value"),
        (HoldsALambda, "checkpoints", "lambda"),
        (Swallows, "refusals", "swallowed an unknown keyword"),
        (SizesItsStateOnce, "edited_population", "could not be broadcast"),
        (LeavesTheBox, "bounds ask_and_tell", "outside the box"),
    ],
)
def test_a_planted_fault_breaks_its_promises_alone(cls, promises, cause):
    error, names = broken_by(cls), promises.split()
    assert list(error.broken) == names
    assert cause in error.broken[names[0]]
    assert f"{cls.__name__} breaks {len(names)} of 20 promises:\n- {names[0]}: " in str(error)


def test_a_run_without_end_is_stopped(monkeypatch):
    monkeypatch.setattr(subject, "MOST_BATCHES", 100)
    assert "had not ended after 100 batches" in broken_by(NeverEndsAGeneration).broken["generations"]


def test_a_class_in_a_function_passes_and_an_instance_is_left_unused():
    class Local(Sound):
        pass

    algorithm = Local(5)
    assert "checkpoints" in check_contract(algorithm)
    assert algorithm.problem is None


def test_pymoos_own_algorithm_can_be_checked(monkeypatch):
    monkeypatch.setattr(subject.Subject, "budget", 23)
    broken = broken_by(GA(10)).broken
    assert broken["exact_budget"].startswith("1 gave 10 calls")
    assert not {"seeds", "ask_and_tell", "generations"} & set(broken)


@pytest.mark.parametrize(
    ("given", "cause"), [("FDO", "needs a pymoo algorithm"), (FDO().setup(Logged()), "has not been set up")]
)
def test_anything_else_is_refused(given, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        check_contract(given)
