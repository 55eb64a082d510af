"""The slow work of the steps. Each task runs in a process of its own, and leaves its result as plain files."""
