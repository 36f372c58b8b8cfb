"""Typed settings in, tables out. The rules and the notebook functions call the same ones."""
