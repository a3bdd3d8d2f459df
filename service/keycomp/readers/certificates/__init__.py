"""PTB's Digital Calibration Certificate (DCC), as a grid and its layout."""
