"""Nearest-neighbour sp3d5s* tight binding, with each (001) plane a virtual crystal (Woods et al., arXiv:2310.18879).

parameters → bonds → planes → tables → spectrum, spin → model
"""
