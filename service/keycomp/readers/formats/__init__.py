"""From bytes to a grid."""
