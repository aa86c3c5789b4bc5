"""PERP: proactive route planning for electric vehicles."""
