"""The solver's process: one JSON request a line in, one reply a line out. It imports nothing of ours."""

import json
import os
import re
import select
import signal
import sys
import threading
from typing import Any

_MEGABYTES = 3000


def _z3(request: dict[str, Any]) -> tuple[str, str]:
    import z3

    z3.set_param("memory_max_size", _MEGABYTES)
    z3.set_param("rlimit", request["effort"])
    context = z3.Context()
    try:
        status = z3.Z3_eval_smtlib2_string(context.ref(), request["script"]).strip()
        if status == "unsat" and request["then"]:
            return status, z3.Z3_eval_smtlib2_string(context.ref(), request["then"])
        if status != "sat" or not request["names"]:
            return status, ""
        return status, z3.Z3_eval_smtlib2_string(context.ref(), f"(get-value ({' '.join(request['names'])}))")
    except z3.Z3Exception as error:
        return "unknown" if re.search("memory|canceled|resource limit", str(error)) else str(error), ""


def _cvc5(request: dict[str, Any]) -> tuple[str, str]:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("enum-inst", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, request["script"], "obligation")
    output = ""
    try:
        while not (command := parser.nextCommand()).isNull():
            output += command.invoke(solver, parser.getSymbolManager())
    except RuntimeError as error:
        output += str(error)
    return re.sub(r"^unknown.*", "unknown", output.strip()), ""


def _listen() -> None:
    """A closed input means that the parent is gone, so stop even in the middle of a query."""
    waiting = select.poll()
    waiting.register(sys.stdin, select.POLLHUP)
    waiting.poll()
    os._exit(0)


def _serve() -> None:
    if hasattr(select, "poll"):
        threading.Thread(target=_listen, daemon=True).start()
    alarm = getattr(signal, "alarm", lambda seconds: 0)  # for a solver that keeps `_listen` from running
    while (line := sys.stdin.buffer.readline()).endswith(b"\n"):
        request = json.loads(line)
        alarm(request["seconds"] + 2)
        status, model = {"z3": _z3, "cvc5": _cvc5}[request["solver"]](request)
        alarm(0)
        model, output = ("", model) if status == "unsat" else (model, "")
        pairs = re.findall(r"\((\w+)\s+(?:\((-)\s+)?(true|false|\d+)\)", model)  # minus one is (- 1)
        values = {name: int(sign + x) if x.isdigit() else int(x == "true") for name, sign, x in pairs}
        known = status in ("sat", "unsat", "unknown")
        reply = {"status": status, "values": values, "output": output}
        print(json.dumps(reply if known else {"error": status}), flush=True)


if __name__ == "__main__":
    _serve()
