"""From the files that pilots keep to request models."""
