"""Ctrl-C ends `prove` with exit 3, in each of the places where z3 or Coq could lose it."""

import os
import signal
import subprocess
import sys

import pytest

from proofs.interrupts import honouring_ctrl_c

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")

PROVE = """
import os, signal, sys, threading, z3
from proofs.catalogue import STATEMENTS
from proofs.cli import main

once = [signal.SIGINT]

def press():
    if once:
        os.kill(os.getpid(), once.pop())

def pressing(function):
    def pressed(*arguments):
        press()
        return function(*arguments)
    return pressed

def endless(inquiry):
    pigeons = [z3.Real(f"pigeon_{{k}}") for k in range(30)]
    in_holes = (z3.Or([pigeon == hole for hole in range(29)]) for pigeon in pigeons)
    query = [z3.Distinct(pigeons), *in_holes]
    threading.Timer(0.2, press).start()
    inquiry.impossible("pigeons", *query)

signal.signal(signal.SIGINT, signal.default_int_handler)
{}
sys.exit(main(["prove", "lemma-1", "--time-limit", "3600"]))
"""
PLACES = {
    "a destructor": "z3.z3.Z3_dec_ref = pressing(z3.z3.Z3_dec_ref)",
    # ctypes already holds the function, so its body is replaced.
    "an argument of ctypes": "z3.ContextObj.from_param.__code__ = (lambda o: press() or o).__code__\n"
    "z3.z3types.press = press",
    "the end of a search": "z3.z3.CheckSatResult = pressing(z3.z3.CheckSatResult)",
    "a long search": "STATEMENTS['lemma-1'] = STATEMENTS['lemma-1']._replace(check=endless)",
}


def interrupted(setup, **environment):
    command = [sys.executable, "-c", PROVE.format(setup)]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=300)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("place", PLACES)
def test_in_z3(place):
    assert interrupted(PLACES[place]) == (3, "", "fairlot-proofs: interrupted\n")


def test_in_coq_which_is_stopped_and_leaves_no_files(tmp_path):
    coqc, scratch = tmp_path / "coqc", tmp_path / "scratch"
    coqc.write_text(f'#!/bin/sh\necho $$ > "{tmp_path}/pid"\nsleep 0.2\nkill -INT $PPID\nexec sleep 3600\n')
    coqc.chmod(0o755)
    scratch.mkdir()
    assert interrupted("", FAIRLOT_COQC=str(coqc), TMPDIR=str(scratch)) == (3, "", "fairlot-proofs: interrupted\n")
    assert list(scratch.iterdir()) == []
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


def test_the_handler_is_given_back():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), honouring_ctrl_c():
            signal.raise_signal(signal.SIGINT)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
