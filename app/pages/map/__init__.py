"""The Map page, with one module for each view."""

from app.pages.map import activity, check, daily_cycle, epicentres, rate_change, section, summary, timeline

VIEWS = (
    epicentres.VIEW,
    check.VIEW,
    check.TABLE_VIEW,
    summary.VIEW,
    section.VIEW,
    timeline.VIEW,
    activity.VIEW,
    rate_change.VIEW,
    daily_cycle.VIEW,
)
