"""Building that is not the planner's choice, and the years before its first orders can arrive."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.models.power.least_cost.frame import Frame


class Pipeline(NamedTuple):
    """GW in each period. `committed` is the `projects` and the refurbishing of reservoir plant."""

    projects: Floats
    committed: Floats
    open_years: Flags  # as (single year, technology, region): the planner's own plant can arrive


def pipeline_of(frame: Frame) -> Pipeline:
    """A ban stops no project. A phase_out cancels them all, and a capacity_cap as much as does not fit under it."""
    own, yearly = frame.standing_when_new, _listed(frame)
    projects = np.array([years.sum(axis=0) for years in frame.periods.split(yearly)])
    kept, refurbished = _reservoirs(frame), np.zeros(frame.shape)
    if not (projects.any() or kept.any()):
        return Pipeline(projects, projects + refurbished, _open_years(frame))
    for period in range(1, frame.shape[0]):
        old, standing = frame.inherited[period], frame.standing[:period, period]
        worn = kept[period] - old - (refurbished[:period] * standing).sum(axis=0)
        room = frame.policies["capacity_cap"][period] - old - ((refurbished + projects)[:period] * standing).sum(axis=0)
        barred = frame.banned[period] | (frame.policies["phase_out"][period] > 0)
        refurbished[period] = np.minimum(worn, room).clip(0) / own[period] * ~barred
        projects[period] = np.minimum(projects[period], (room / own[period] - refurbished[period]).clip(0))
    return Pipeline(projects, projects + refurbished, _open_years(frame))


def arriving_projects(frame: Frame, pipeline: Pipeline) -> Floats:
    """GW in each single year. What a cap leaves of a period's projects is shared among them."""
    yearly = _listed(frame)
    for years, kept in zip(frame.periods.split(yearly), pipeline.projects, strict=True):
        years *= kept / np.maximum(years.sum(axis=0), 1e-300)
    return yearly


def _listed(frame: Frame) -> Floats:
    """The projects of each single year that no phase_out cancels."""
    listed = frame.system.stock.arrivals(len(frame.system.years))[:, : frame.shape[1]]
    return np.where(frame.yearly("phase_out") == 0, listed, 0.0)


def _reservoirs(frame: Frame) -> Floats:
    """The start year's reservoir plant, less what has reached a closing date."""
    cohorts, kept = frame.system.stock.cohorts, np.zeros(frame.shape)
    if frame.dispatch == "hourly" or len(cohorts.capacity):
        dams = np.flatnonzero([technology.role == "reservoir" for technology in frame.technologies])
        kept[:, dams] = frame.start_capacity[dams]
        for index in np.flatnonzero(np.isin(cohorts.technology, dams)):
            closed = frame.periods.years >= cohorts.closes[index]
            kept[closed, cohorts.technology[index], cohorts.region[index]] -= cohorts.capacity[index]
    return kept


def _open_years(frame: Frame) -> Flags:
    """Without a table of projects, more of any plant that a region already has may be under way."""
    waits = frame.system.stock.projects is not None or (frame.dispatch == "hourly") & (frame.start_capacity == 0)
    return np.arange(len(frame.system.years))[:, None, None] >= frame.values["lead_time"] * waits
