"""The linear steps between reported results and degrees of equivalence."""
