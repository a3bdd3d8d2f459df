"""What surrounds every call: keys, bodies, logs and metrics."""
