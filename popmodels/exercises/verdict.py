"""What a check concludes."""

from dataclasses import dataclass
from typing import ClassVar, Literal

State = Literal["correct", "unanswered", "unreadable", "wrong"]

HEADINGS: dict[State, str] = {
    "correct": "✓ Correct.",
    "unanswered": "○ Not yet answered.",
    "unreadable": "? Cannot be read.",
    "wrong": "✗ Not right yet.",
}


@dataclass(frozen=True)
class Verdict:
    """A state, a message for the student, and the name of the declared mistake, if it was one."""

    state: State
    message: str = ""
    mistake: str | None = None

    def __bool__(self) -> bool:
        return self.state == "correct"

    def __str__(self) -> str:
        return f"{HEADINGS[self.state]} {self.message}".rstrip()


class Refusal(Exception):
    """Ends a check early. Its text is the message for the student."""

    state: ClassVar[State] = "wrong"


class Unanswered(Refusal):
    state = "unanswered"

    def __init__(self, message: str = "Replace each `...` with your answer.") -> None:
        super().__init__(message)


class Unreadable(Refusal):
    state = "unreadable"
