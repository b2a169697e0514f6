"""The library behind *Who Will Spawn?*

Import the method that you need, as in ``from capelin_lib import gulland``. The method modules
load no plotting or notebook code.
"""
