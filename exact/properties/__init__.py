"""The paper's properties of a given lottery. Each is decided either way, with evidence."""
