"""Trips with waypoints, as trips without any on a network that has a layer of stations for each section."""
