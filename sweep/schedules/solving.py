"""Methods applied directly, with no sweep around them: what `tardy solve` and the API call."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from numba.core import event

from gp.problems import problem_of
from gp.programs.parser import parse
from solvers.core.errors import InputError, require
from solvers.core.model import Cut, Instance, Solution
from solvers.files import JobList
from sweep.common.terminal import announce_compilation, say
from sweep.config.files import has_settings
from sweep.methods.catalogue import make_method, methods_for, require_method
from sweep.methods.method import Method
from sweep.methods.plugins import load_plugins
from sweep.methods.rule import GivenRule


class _CompilationNotice(event.Listener):
    def on_start(self, _: object) -> None:
        announce_compilation()

    def on_end(self, _: object) -> None:
        pass


@dataclass(frozen=True)
class Solver:
    """The solver of single lists, by a named method or else by the text of a `rule`.

    It finds the method in each instance's own shop. A name with a dot is a user's function.
    `settings` are values by key, or texts KEY=VALUE.
    """

    name: str = "auto"
    seed: int = 0
    time_limit: float | None = 10.0
    settings: Mapping[str, object] | Sequence[str] = ()
    rule: str | None = None
    function: Callable[..., Any] | None = None  # the user's, where it is at hand
    lookahead: int = 1
    plugins: Sequence[str] = ()  # the modules that `rule` needs
    _methods: dict[str, Method] = field(default_factory=dict, init=False, repr=False)

    def plan(self, jobs: JobList) -> Solution:
        """Solve a list. A search begins with its earlier plan, if it has one."""
        return self(jobs.instance, jobs.shop.start if jobs.shop else None)

    def __call__(self, instance: Instance, earlier: Solution | None = None) -> Solution:
        method = self.method(instance)
        method = method.starting_from(earlier) if earlier else method
        method.check([instance])
        with event.install_listener("numba:compile", _CompilationNotice()):
            method.rehearse([instance])
        start = time.perf_counter()
        solution = method.solve(instance, self.seed)
        seconds = time.perf_counter() - start
        solution = replace(solution, method=solution.method or method.name, seconds=seconds)
        return replace(solution, warning=self._warning(instance, method, solution))

    def _warning(self, instance: Instance, method: Method, solution: Solution) -> str | None:
        """Say what the time limit did to a rule's pass, if anything."""
        if not solution.cut_short:
            return None
        rule = "the rule" if method.name == "rule" or method.evolves else method.name
        if not (method.is_rule or method.evolves):
            rule = f"the rule that {method.name} starts from"
        effect = {
            Cut.PASS: f"the pass of {rule}, so this plan is not that rule's: the jobs left follow "
            "in a rough order, which can be far worse",
            Cut.LOOKAHEAD: f"the look-ahead, so {rule} took the decisions left without it",
            Cut.SUBSTITUTED: f"the pass of {rule}, so this plan is {solution.method}'s instead",
        }[solution.cut_short]
        limit = f"the time limit of {self.time_limit:g} s"
        return f"{instance.name}: {limit} cut short {effect}. Raise the limit to let it finish"

    def serves(self, shop: str) -> bool:
        """Return whether the rule, or a method of this name, is for the given shop."""
        if self.rule is None:
            return self.name in methods_for(shop)
        return parse(self.rule, load_plugins(self.plugins)).shop == shop

    def fitted(self, jobs: JobList) -> JobList:
        """Return the list as the method will take it, or raise the reason why it cannot.

        A method that knows only one plain machine gets the list without what it cannot honour.
        """
        refusal = self._refusal(jobs.instance)
        if not refusal:
            return jobs
        plain = jobs.plain()
        if plain is None or plain is jobs:
            raise refusal
        if second := self._refusal(plain.instance):
            here, there = (self.serves(each.instance.shop) for each in (jobs, plain))
            raise second if there and not here else refusal
        return replace(
            plain, warnings=(*plain.warnings, f"planned for one plain machine: {refusal}")
        )

    def all_fitted(self, lists: Sequence[JobList]) -> list[JobList]:
        """Fit several lists to the method and to one shop, as training needs them.

        Training has no result to carry warnings, so they are said here.
        """
        fitted = [self.fitted(jobs) for jobs in lists]
        if len({jobs.instance.shop for jobs in fitted}) > 1:
            fitted = [jobs.plain() or jobs for jobs in fitted]
        shops = dict.fromkeys(problem_of(jobs.instance).title for jobs in fitted)
        require(len(shops) == 1, f"a rule is for one shop, not for {' and '.join(shops)}")
        known = {warning for jobs in lists for warning in jobs.warnings}
        for warning in dict.fromkeys(w for jobs in fitted for w in jobs.warnings if w not in known):
            say(f"warning: {warning}")
        return fitted

    def _refusal(self, instance: Instance) -> InputError | None:
        try:
            self.method(instance).check([instance])
        except InputError as error:
            return error
        return None

    def method(self, instance: Instance) -> Method:
        """Return the method for this instance's shop, with our time limit and look-ahead."""
        if instance.shop not in self._methods:
            self._methods[instance.shop] = self.configured(instance)
        ahead = {} if self.lookahead == 1 else {"lookahead": self.lookahead}
        return self._methods[instance.shop].changed(time_limit=self.time_limit, **ahead)

    def configured(self, instance: Instance) -> Method:
        """Make the method for this instance's shop, with the time limit of its own settings."""
        shop = instance.shop
        if self.rule is not None:
            return GivenRule("rule", {"rule": self.rule, "plugins": [*self.plugins]}).with_code()
        if self.function or "." in self.name:
            return self._users()
        require_method(shop, self.name, instance.objective.name)
        if not self.settings and not has_settings(self.name, instance.shop):
            return make_method(shop, self.name, {})
        # Hydra takes a third of a second, which a method without settings need not pay.
        from sweep.config.expand import configure_method
        from sweep.planning.plan import method_of

        return method_of(configure_method(self.name, self._overrides(), instance.shop), shop)

    def _overrides(self) -> Sequence[str]:
        if not isinstance(self.settings, Mapping):
            return self.settings
        return [
            f"{key}={'null' if value is None else value}" for key, value in self.settings.items()
        ]

    def _users(self) -> Method:
        from sweep.methods.custom import TARGET, Custom

        given = self.settings
        arguments = dict(given) if isinstance(given, Mapping) else {}
        if given and not isinstance(given, Mapping):
            from sweep.config.overrides import parse_argument

            arguments = dict(parse_argument(text, "method") for text in given)
        settings = {"method": {**arguments, TARGET: self.name}}
        method = Custom(self.name, settings, function=self.function)
        return method.standalone()
