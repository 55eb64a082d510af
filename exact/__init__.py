"""The model and every algorithm. Results carry their evidence; nothing here reads a file or prints."""
