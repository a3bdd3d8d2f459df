"""The mathematics: arrays in, arrays out. The first axis of an array runs over points."""
