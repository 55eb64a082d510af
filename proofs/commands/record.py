"""`fairlot-proofs record`."""

import argparse
import json
import os
import sys
from pathlib import Path
from typing import Any

import certify
from certify.cli.exits import EXIT_CODES
from certify.cli.job_arguments import open_instance
from certify.files import make_folder, write_atomically
from certify.option_values import AIMS, DEFAULT_PROPERTIES, DEFAULT_TIME_LIMIT
from certify.readers import add_instance_options
from certify.running.jobs import load_instance
from exact.model.errors import BadInput
from proofs.corpus.case import case_from
from proofs.corpus.recording import is_settled, lottery_check, solving_check
from proofs.corpus.writing import json_bytes


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", type=Path, metavar="INSTANCE", help="any file that `fairlot solve` reads")
    add("lotteries", type=Path, nargs="*", metavar="LOTTERY", help="also record the verdicts on these lotteries")
    add("-o", "--output", type=Path, required=True, metavar="CASE.json", help="the case to write")
    add("--replace", action="store_true", help="overwrite the case if it exists")
    add("--title", help="for the case (default: the instance's file name)")
    add("--method", default="auto", metavar="NAME", help="as for `fairlot solve`")
    add("--aim", default=AIMS[0], metavar="NAME", help="as for `fairlot solve`")
    add("--property", action="append", metavar="NAME", help="of each lottery, as for `fairlot certify`")
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS", help="for each check (default: 60)")
    add("--json", action="store_true", help="print one JSON object")
    add_instance_options(parser)


def run(arguments: argparse.Namespace) -> int:
    output, limit = arguments.output, arguments.time_limit
    if os.path.lexists(output) and not arguments.replace:
        raise BadInput(str(output), "exists, and may hold earlier verdicts; choose another name, or add --replace")
    if arguments.property and not arguments.lotteries:
        raise BadInput("--property", "applies to a LOTTERY, and none is given; for solving, use --aim")
    make_folder(output.parent)
    instance = open_instance(arguments, [output], arguments.lotteries).document
    load_instance(instance, str(arguments.instance))  # so that an error names the file
    lotteries = [(path, certify.read_lottery(path, instance)) for path in arguments.lotteries]

    results = [certify.solve(instance, method=arguments.method, aim=arguments.aim, time_limit=limit)]
    checks = [solving_check(results[0], arguments.method, arguments.aim)]
    for path, lottery in lotteries:
        properties = arguments.property or DEFAULT_PROPERTIES
        results.append(certify.certify(instance, lottery, properties=properties, time_limit=limit))
        checks.append(lottery_check(path.name, lottery, results[-1]))
    if unsettled := [check["name"] for check, result in zip(checks, results, strict=True) if not is_settled(result)]:
        message = f"nothing was written, because {unsettled[0]} ends undecided; --time-limit allows longer"
        print(f"fairlot-proofs: {message}", file=sys.stderr)
        if arguments.json:
            print(json.dumps({"status": "undecided", "error": message}))
        return EXIT_CODES["undecided"]

    title = arguments.instance.name if arguments.title is None else arguments.title
    data = json_bytes({"title": title, "instance": instance, "checks": checks})
    case_from(output, json.loads(data))  # what is written must be what `regress` reads
    write_atomically(output, data)
    _print(output, checks, arguments.json)
    return EXIT_CODES["holds"]


def _print(output: Path, checks: list[dict[str, Any]], as_json: bool) -> None:
    if as_json:
        recorded = [{"name": check["name"], **check["expect"]} for check in checks]
        print(json.dumps({"status": "holds", "case": str(output), "checks": recorded}))
    else:
        print(f"Wrote {output}, which expects:")
        print("\n".join(f"  {json.dumps(check['name'])}: {json.dumps(check['expect'])}" for check in checks))
