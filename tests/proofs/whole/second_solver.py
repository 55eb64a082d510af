"""Prints cvc5's answer to each SMT-LIB file named on standard input. Run it apart: cvc5 can abort."""

import sys

import cvc5


def answer(path):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("strict-parsing", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, without_status(path), path)
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.strip()


def without_status(path):
    with open(path, encoding="utf-8") as file:
        return "".join(line for line in file if not line.startswith("(set-info :status"))


if __name__ == "__main__":
    for path in sys.stdin.read().splitlines():
        print(answer(path), flush=True)
