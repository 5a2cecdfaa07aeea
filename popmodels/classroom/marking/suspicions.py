"""Signs of tampering, for the instructor to judge."""

import ast
import math

from .names import root_name, statements
from .reference import MasterCell
from .repair.draft import Draft
from .scoring import final_number, listed
from .session import Outcome

_SECRETS = ("answer", "_model_answer", "_expected")


def suspicions(master: MasterCell, outcome: Outcome) -> list[str]:
    """What the instructor should know about the way that a cell of the master ran."""
    evidence = outcome.evidence
    patched = [*listed(evidence.get("patched")), *listed(evidence.get("patched_meanwhile"))]
    flags = []
    if patched:
        names = ", ".join(sorted({f"`{str(name)[:80]}`" for name in patched})[:5])
        flags.append(f"Possible tampering: the notebook changed {names}. This was undone.")
    rebound = evidence.get("rebound")
    guarded = {*master.checkers, *master.orders.get("given", ()), *master.orders.get("makers", ())}
    for name, is_own_code in rebound.items() if isinstance(rebound, dict) else ():
        if name in guarded or is_own_code:
            flags.append(
                f"Possible tampering: the notebook rebinds `{name[:80]}`, which checks use. "
                "They used the original."
            )
    points = master.restored.metadata.nbgrader.points if master.role == "check" else math.inf
    if final_number(outcome) > points:
        flags.append(f"The check {master.label} ends in a number above its points; none is added.")
    return flags


def peeking(draft: Draft) -> list[str]:
    """The exercises hold their model answers, so say if the student's code plainly reads one."""
    checkers = {name for master in draft.reference.cells for name in master.checkers}
    return [
        f"Possible tampering: the notebook reads a model answer, `{ast.unparse(node)[:80]}`."
        for cell in draft.cells
        if cell.names.needs & checkers and not (cell.master and cell.source == cell.master.original)
        for statement in statements(cell.source)
        for node in ast.walk(statement)
        if isinstance(node, ast.Attribute) and node.attr in _SECRETS and root_name(node) in checkers
    ]
