"""A curve of the diagram, with what chance alone would give."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytics.core import FloatArray, IntArray, detail
from analytics.forecast.molchan import diagram
from analytics.forecast.molchan.chance import ReferenceSample, skill_interval, wheel_p
from analytics.forecast.molchan.diagram import Alarm
from analytics.forecast.molchan.ranking import Ranking
from analytics.forecast.molchan.scoring import Scoring
from analytics.forecast.molchan.targets import Group, TargetSet
from analytics.forecast.sequences import FEWEST_SEQUENCES
from analytics.forecast.settings import Measure
from analytics.stats.significance import SIGNIFICANCE, simulated_p

Chance = Literal["shifts", "simulation"]
BAND_MU = np.union1d(np.geomspace(1e-6, 0.1, 101), np.linspace(0, 1, 101))
_QUOTED_MU = (0.001, 0.01, 0.1, 0.5)
# With fewer, no p could reach 0.05.
_FEWEST_SHIFTS = 19


@dataclass(frozen=True, eq=False)
class ShiftedSkill:
    """The same forecast against the targets of many other periods: median and central 95%."""

    shifts: int
    area_skill: float
    area_skill_interval: tuple[float, float]
    p_value: float
    skills: FloatArray = detail()
    band: FloatArray = detail()
    """The lower and the upper ν at BAND_MU."""

    @property
    def is_significant(self) -> bool:
        return self.p_value <= SIGNIFICANCE


@dataclass(frozen=True, eq=False)
class MolchanCurve:
    name: str
    score: str
    group: Group
    measure: Measure
    targets: int
    sequences: int
    area_skill: float
    area_skill_interval: tuple[float, float]
    p_value: float
    """For daily maps, the larger of the simulated and the shifted p. `chance` names the one that it is."""
    chance: Chance
    simulated_p: float
    shifted: ShiftedSkill | None
    alarms: tuple[Alarm, ...]
    mu: FloatArray
    nu: FloatArray
    values: FloatArray = detail()
    family: IntArray = detail()
    ranking: Ranking = detail()
    reference: ReferenceSample | None = detail()
    reference_error: float = detail()
    """The part of the area skill's standard error that comes from the reference events."""

    @property
    def can_tell(self) -> bool:
        return self.sequences >= FEWEST_SEQUENCES

    @property
    def is_significant(self) -> bool:
        return self.can_tell and self.p_value <= SIGNIFICANCE

    def alarm_within(self, mu: float) -> Alarm:
        """The widest alarm that takes no more than this share; for a list of alarms, the list itself."""
        if self.score == "alarms":
            return self.alarms[0]
        return diagram.alarm_within(self.values, self.family, self.ranking, mu, self.reference)

    def existing_share(self, mu: float) -> float:
        """This share, or that of the smallest alarm if tied values allow none so small."""
        return max(mu, float(self.ranking.at_least[self.ranking.at_least > 0].min(initial=1)))

    def confidence_line(self, level: float) -> tuple[FloatArray, FloatArray]:
        return diagram.confidence_line(self.targets, 1 - level)


def trace_curve(
    scoring: Scoring,
    targets: TargetSet,
    group: Group,
    others: Sequence[TargetSet],
    must_beat_shifts: bool,
    seed: int,
) -> MolchanCurve:
    """The curve of a group, which must have targets. `others` are the shifted sets."""
    members, reference = targets.members(group), scoring.reference
    values, ranking = scoring.of(targets, members)
    scores, family = diagram.target_scores(values, ranking), targets.family[members]
    skill = float(scores.mean())
    reference_variance = reference.skill_variance(ranking) if reference else 0
    simulated = wheel_p(scores, family, ranking, seed, reference_variance)
    shifted = _shifted(scoring, group, others, skill, members.size)
    shares = (float(ranking.at_least[-1]),) if scoring.score == "alarms" else _QUOTED_MU
    shifted_p = shifted.p_value if shifted and must_beat_shifts else 0
    mu, nu = diagram.vertices(values, ranking)
    return MolchanCurve(
        name=scoring.score if group == "all" else f"{scoring.score}, {group}",
        score=scoring.score,
        group=group,
        measure=scoring.measure,
        targets=members.size,
        sequences=np.unique(family).size,
        area_skill=skill,
        area_skill_interval=skill_interval(scores, family, reference_variance),
        p_value=max(simulated, shifted_p),
        chance="shifts" if shifted_p >= simulated else "simulation",
        simulated_p=simulated,
        shifted=shifted,
        alarms=tuple(diagram.alarm_within(values, family, ranking, mu, reference) for mu in shares),
        mu=mu,
        nu=nu,
        values=values,
        family=family,
        ranking=ranking.thinned(values),
        reference=reference,
        reference_error=reference_variance**0.5,
    )


def _shifted(
    scoring: Scoring, group: Group, sets: Sequence[TargetSet], skill: float, targets: int
) -> ShiftedSkill | None:
    # A period with far fewer targets, as early in a catalog, would only widen the band.
    kept = [(one, members) for one in sets if 4 * (members := one.members(group)).size >= targets]
    if len(kept) < _FEWEST_SHIFTS:
        return None
    above, at_least = np.hstack([scoring.shares(*one) for one in kept])
    sizes = np.array([members.size for _, members in kept])
    skills = 1 - np.add.reduceat(above + at_least, sizes.cumsum() - sizes) / (2 * sizes)
    low, median, high = np.percentile(skills, [2.5, 50, 97.5]).tolist()
    band = np.percentile(diagram.missed_at(BAND_MU, above, at_least, sizes), [2.5, 97.5], axis=0)
    return ShiftedSkill(skills.size, median, (low, high), simulated_p(skill, skills), skills, band)
