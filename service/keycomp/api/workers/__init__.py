"""The server, and the processes that run heavy calls."""
