"""The ways in which a theorem can fail to be checked. None of them makes the statement false."""


class Unproved(Exception):
    """The files do not prove the theorem as it is stated and pinned."""


class NotChecked(Unproved):
    """Coq could not finish, through no fault that it has found in the files."""


class OutOfTime(NotChecked):
    """Coq was stopped at the time limit."""


class Unusable(NotChecked):
    """Coq or one of its libraries is missing, broken, or of a version on which the proofs do not build."""
