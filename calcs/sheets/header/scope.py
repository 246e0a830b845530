"""What a header sheet does not cover. HG/T 20589 refers much of it to GB/T 9222, which is not in this program."""

from calcs.framework.text import _
from calcs.framework.work import Work
from calcs.rules import rules_of
from calcs.sheets.header.openings import NOT_WELDED_BRANCHES

_SAME_SIZE = 1e-3  # Relative: one pipe size, typed in mm and in inches.
_CITED = {True: "hgt:3.3", False: "hgt:3.2"}


def _water_or_steam(work: Work) -> None:
    if rules_of(work.case).refers_to_gb_t_9222:
        message = _(
            "HG/T 20589, 3.1, refers water and steam headers to GB/T 9222, Chapter 7, which this program does not"
            " calculate. The numbers on this sheet do not meet that clause."
        )
        work.find("needs-gb-t-9222", "error", message, "contents")
    else:
        message = _("A water or steam header may fall under a boiler code, which this sheet does not apply.")
        work.find("boiler-code-not-checked", "warning", message, "contents")


def _is_fitting(work: Work) -> bool:
    """A branch as large as its header is a tee, and an inclined one a lateral, whatever it was called."""
    full_size = work["branch.outside_diameter"] >= work["outside_diameter"] * (1 - _SAME_SIZE)
    return work.case.values.get("branch.type") != "branch" or full_size or work["branch.angle"] < 90


def _opening(work: Work, fired: bool) -> None:
    if work.case.values.get("branch.type") in NOT_WELDED_BRANCHES:
        message = _(
            "A forged or extruded tee, or a Y-piece, is not a welded branch, so the area rule does not hold for it."
            " HG/T 20589, 4.2, refers these to GB/T 9222, Chapter 12, which this program does not calculate."
        )
        work.find("fitting-not-covered", "error", message, "branch.type")
        return
    if rules_of(work.case).refers_to_gb_t_9222 and _is_fitting(work):
        message = _(
            "This fabricated tee or lateral is checked by the area rule of ASME B31.3. HG/T 20589, 4.2, requires"
            " GB/T 9222, Chapter 12, and that check has not been made."
        )
        work.find("not-gb-t-9222", "deviation", message)
    if rules_of(work.case).refers_to_gb_t_9222 and fired:
        message = _(
            "This opening inside the firebox is checked by the area rule of ASME B31.3. HG/T 20589, 3.3, requires"
            " GB/T 9222, and that check has not been made."
        )
        work.find("not-gb-t-9222", "deviation", message)
    elif fired:
        message = _(
            "ISO 13704 has no rule for openings, and ASME B31.3 is not written for parts inside a firebox. Its area"
            " rule is applied here to the tube's stress thickness."
        )
        work.find("area-rule-borrowed", "warning", message)


def state_scope(work: Work, fired: bool) -> None:
    if rules_of(work.case).refers_to_gb_t_9222 and (method := work.lines.get("method")) and method.text:
        work.say("method", method.text, _CITED[fired])
    if work.case.values.get("contents") == "water-steam":
        _water_or_steam(work)
    if work.case.gives("branch"):
        _opening(work, fired)
    else:
        work.find("no-opening-checked", "warning", _("No opening was entered, so only the plain wall is checked."))
    message = _(
        "Only internal pressure is considered. End closures, openings of other sizes or in other rows, and loads from"
        " supports and piping are not checked."
    )
    work.find("header-scope", "note", message)
    if rules_of(work.case).refers_to_gb_t_9222 and work.lines.keys() & {"stress_thickness", "branch.required_area"}:
        message = _(
            "The rules of ASME B31.3 are taken from a transcription of its 2024 edition. HG/T 20589 cites the 2006"
            " edition, which has not been compared with it."
        )
        work.find("b31-3-edition", "note", message)
