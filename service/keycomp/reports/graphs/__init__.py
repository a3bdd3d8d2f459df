"""From what a picture shows to where its shapes stand.

Shape and darkness carry every distinction, so that all pictures read in grey.
"""
