"""review.html: what a build read, guessed and doubts, as one page. It is made from the manifest alone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any

from adam.engine.review import Observation
from adam.warning import StudyWarning

REVIEW = "review.html"
FORMAT_VERSION = 1

_STYLE = """
body{font:14px/1.45 system-ui,sans-serif;margin:2em auto;max-width:75em;padding:0 1em;color:#1c1c1c}
h1{font-size:1.5em}h2{font-size:1.2em;margin-top:2em;border-top:2px solid #444;padding-top:.6em}
h3{font-size:1em;margin:1.4em 0 .3em}table{border-collapse:collapse;margin:.5em 0}
th,td{text-align:left;vertical-align:top;padding:.2em .8em;border-bottom:1px solid #ddd}
thead th{background:#eee}.n{text-align:right;font-variant-numeric:tabular-nums}tfoot{font-weight:600}
details{margin:.5em 0;padding:.2em .8em;border-left:4px solid #bbb;overflow-x:auto}summary{cursor:pointer}
details.warning{border-color:#b45309;background:#fffaf0}p{margin:.4em 0}
"""


def review_page(
    study: str, datasets: Mapping[str, Any], of_folder: Sequence[StudyWarning], accepted: Mapping[str, str]
) -> bytes:
    rows, sections, seen = [], [], set(of_folder)
    for name, entry in datasets.items():
        review = entry.get("review", {"steps": [], "observations": []})
        found = [Observation(**stored) for stored in review["observations"]]
        # One about an SDTM file is stored with each dataset that read it.
        warnings = [w for w in StudyWarning.restored(entry.get("warnings", [])) if w not in seen]
        seen.update(warnings)
        guesses = [observation for observation in found if observation.level == "guess"]
        unaccepted = sum(not warning.reason(accepted) for warning in warnings)
        counts = (entry["records"], unaccepted, len(warnings) - unaccepted, sum(g.count for g in guesses))
        link = f'<a href="#{escape(name)}">{escape(name)}</a>'
        rows.append(
            f"<tr><td>{link}</td><td>{escape(entry['label'])}</td>{''.join(map(_number, counts))}</tr>"
        )
        sections += [
            f'<h2 id="{escape(name)}">{escape(name)}: {escape(entry["label"])}</h2>',
            *[f"<p><b>This dataset is out of date: {escape(entry.get('stale') or '')}.</b></p>"]
            * bool(entry.get("stale")),
            _ledger(review["steps"], entry["records"]),
            *_part("Warnings", (_warning(warning, found, accepted) for warning in warnings)),
            *_part("Differences that the spec explains", (_details(o) for o in found if o.level == "note")),
            *_part("What the defaults decided", map(_details, guesses)),
            *_part("Notes", (f"<p>{escape(note)}</p>" for note in _other_notes(entry, found))),
        ]
    numbers = ("Records", "Warnings", "Accepted warnings", "Records decided by a default")
    head = "<th>Dataset</th><th>Label</th>" + "".join(f'<th class="n">{text}</th>' for text in numbers)
    title = escape(f"{study}: review of the ADaM build")
    page = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>',
        f'<meta name="format-version" content="{FORMAT_VERSION}"><style>{_STYLE}</style><h1>{title}</h1>',
        "<p>For each dataset, this page says where its records came from, which results may be wrong, and "
        "what a default decided. It holds subjects' data.</p>",
        f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>",
        *_part("Warnings about the SDTM folder", (_warning(warning, [], accepted) for warning in of_folder)),
        *sections,
        "</html>\n",
    ]
    return "\n".join(page).encode()


def _number(value: int, sign: str = "") -> str:
    return f'<td class="n">{value:{sign},}</td>'


def _ledger(steps: Sequence[tuple[str, int]], written: int) -> str:
    rows = "".join(
        f"<tr><td>{_text(step)}</td>{_number(change, '+' * bool(place))}</tr>"
        for place, (step, change) in enumerate(steps)
    )
    return f"<table><tbody>{rows}</tbody><tfoot><tr><td>Written</td>{_number(written)}</tr></tfoot></table>"


def _part(heading: str, items: Iterable[str]) -> list[str]:
    items = list(items)
    return [f"<h3>{heading}</h3>", *items] if items else []


def _other_notes(entry: Mapping[str, Any], found: Sequence[Observation]) -> Iterator[str]:
    shown = tuple(observation.text for observation in found)
    return (note for note in [*entry.get("reading_notes", []), *entry["notes"]] if not note.startswith(shown))


def _text(text: str) -> str:
    """A key of the spec stands between backticks."""
    parts = escape(text).split("`")
    return "".join(f"<code>{part}</code>" if place % 2 else part for place, part in enumerate(parts))


def _warning(warning: StudyWarning, found: Sequence[Observation], accepted: Mapping[str, str]) -> str:
    reason = warning.reason(accepted)
    advice = f"Accepted: {escape(reason)}" if reason else _text(warning.remedy)
    subjects = f"<p>Subjects: {escape(', '.join(warning.subjects))}</p>" * bool(warning.subjects)
    records = next((_records(o) for o in found if o.text == warning.message), subjects)
    return (
        f"<details{'' if reason else ' open class=warning'}><summary><b>{escape(warning.id)}</b> "
        f"{_text(warning.message)}{' (accepted)' * bool(reason)}</summary><p>{advice}</p>{records}</details>"
    )


def _details(observation: Observation) -> str:
    return f"<details><summary>{_text(observation.text)}</summary>{_records(observation)}</details>"


def _records(observation: Observation) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in observation.columns)
    rows = "".join(f"<tr>{''.join(f'<td>{escape(v)}</td>' for v in row)}</tr>" for row in observation.rows)
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
    if observation.count == len(observation.rows):
        return table
    subjects = escape(", ".join(observation.subjects))
    return f"{table}<p>These are the first {len(observation.rows)} records. All the subjects: {subjects}</p>"
