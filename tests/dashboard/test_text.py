"""Sentences as Markdown."""

from dashboard.shared.text import finding


def test_a_finding_has_its_gains_in_bold_and_its_names_as_text():
    told = finding("Closing *A* adds 1,200.5 min a trip (3 to 4); [B] saves 2 min")
    assert told == r"Closing \*A\* **adds 1\,200\.5 min a trip** \(3 to 4\)\; \[B\] **saves 2 min**"
