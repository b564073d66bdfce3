"""The optimisers that take named variables of several kinds."""

from pymoo.core.variable import Choice, Integer


def mixed_ga(problem, seed, *, pop_size=20):
    """pymoo's MixedVariableGA."""
    from pymoo.core.mixed import MixedVariableGA
    from pymoo.optimize import minimize

    minimize(problem, MixedVariableGA(pop_size=pop_size), ("n_eval", problem.budget), seed=seed)


def tpe(problem, seed, *, multivariate=True):
    """Optuna's tree-structured Parzen estimator."""
    import optuna

    def suggest(trial, name, variable):
        if isinstance(variable, Choice):
            return trial.suggest_categorical(name, variable.options)
        return (trial.suggest_int if isinstance(variable, Integer) else trial.suggest_float)(
            name, *variable.bounds
        )

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.TPESampler(seed=seed, multivariate=multivariate, constant_liar=False)
    study = optuna.create_study(sampler=sampler)
    while True:
        trial = study.ask()
        x = {name: suggest(trial, name, variable) for name, variable in problem.vars.items()}
        study.tell(trial, problem.evaluate([x]).item())
