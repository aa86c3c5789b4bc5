"""The Streamlit dashboard. Nothing in it is public API."""
