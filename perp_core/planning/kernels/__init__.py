"""Compiled inner loops. They see arrays and integers only; their callers own the meaning."""
