"""Points that are solved together, as arrays that the stages hand on."""
