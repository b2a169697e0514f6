"""Figures and explorer charts, one module a topic. They draw what the methods compute."""
