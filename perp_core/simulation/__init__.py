"""Demand, predictors, the stream of trips and its results."""
