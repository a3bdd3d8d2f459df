"""The methods for results that disagree, which have no dark uncertainty."""
