"""One function for each statement: it puts its questions to an `Inquiry` and returns the scope reached."""
